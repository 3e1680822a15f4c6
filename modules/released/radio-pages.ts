export * from "signalbox/roles/mesh/page";
export * from "signalbox/roles/terminal/page";

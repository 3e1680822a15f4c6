export type { MeterSummary } from "signalbox/links/meter/rows";
export * from "signalbox/roles/meter/page";
export * from "signalbox/roles/receiver/page";

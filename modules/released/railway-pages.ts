export * from "signalbox/roles/station/railway-pages";

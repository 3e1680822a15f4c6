export * from "signalbox/roles/station/time-clock-page";

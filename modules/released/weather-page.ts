export * from "signalbox/roles/station/weather-page";

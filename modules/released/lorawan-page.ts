export * from "signalbox/links/lorawan/page";

export { WiFi as default } from "lockstep/sdk";

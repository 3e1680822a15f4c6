export { WiFiInterface as default } from "lockstep/sdk";

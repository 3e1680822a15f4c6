export { keyValue as default } from "lockstep/sdk";

export { Time as default } from "lockstep/sdk";

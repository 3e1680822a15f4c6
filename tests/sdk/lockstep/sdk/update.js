export { update as default } from "lockstep/sdk";

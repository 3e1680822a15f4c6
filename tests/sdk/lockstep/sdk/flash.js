export { flash as default } from "lockstep/sdk";

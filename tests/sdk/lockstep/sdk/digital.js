export { Digital as default } from "lockstep/sdk";

export { I2C as default } from "lockstep/sdk";

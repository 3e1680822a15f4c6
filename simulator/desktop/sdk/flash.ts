export { default } from "embedded:update";

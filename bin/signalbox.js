#!/usr/bin/env node
import { register } from "tsx/esm/api";

register({ tsconfig: false });
const isLocator = process.argv[2] === "locate";
if (isLocator) process.argv.splice(2, 1);
await import(isLocator ? "../tools/locator/cli.ts" : "../simulator/cli.ts");

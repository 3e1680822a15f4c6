import { findProgram } from "../../tools/find-program";

/** Options for a test that needs a program. It is skipped without one, except in CI. */
export function needs(path, name) {
	return { skip: path || process.env.CI ? false : `${name} is not installed` };
}

export const TSHARK = findProgram("tshark");
export const CHROMIUM =
	process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");
export const MOSQUITTO = findProgram("mosquitto", "../sbin/mosquitto");

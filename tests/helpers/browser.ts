import { chromium } from "playwright-core";
import { CHROMIUM, needs } from "./programs";

export const NEEDS_CHROMIUM = needs(CHROMIUM, "Chromium");

/** A browser that closes with the test. A script error on any page fails the test. */
export async function openBrowser(t, options = {}) {
	const browser = await chromium.launch({
		executablePath: CHROMIUM,
		args: [
			"--disable-gpu",
			"--disable-quic",
			"--disable-background-networking",
			"--disable-component-update",
		],
	});
	const context = await browser.newContext(options);
	const errors = [];
	context.setDefaultTimeout(60_000);
	context.on("weberror", (error) => errors.push(error.error()));
	t.after(async () => {
		await browser.close();
		if (errors.length > 0) throw errors[0];
	});
	return context;
}

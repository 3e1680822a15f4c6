import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { test } from "node:test";
import { writeSite } from "../../tools/release/site";
import { inspect, NEEDS_CHROMIUM, openBrowser } from "../helpers/browser";

const TYPES = { ".html": "text/html", ".js": "text/javascript" };
const PARTS = [
	{ path: "bootloader.bin", offset: 0 },
	{ path: "update.bin", offset: 0x20000 },
];

/** A site from folders such as `npm run image` leaves. tests/chip/install.test.ts flashes a real one. */
function siteOf(t, boards) {
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	t.after(() => rmSync(folder, { recursive: true }));
	const images = Object.entries(boards).map(([board, about]) => {
		mkdirSync(join(folder, board));
		for (const { path } of PARTS) writeFileSync(join(folder, board, path), `${board} ${path}`);
		writeFileSync(
			join(folder, board, "parts.json"),
			JSON.stringify({ version: "1.2.3", parts: PARTS, ...about }),
		);
		return [board, join(folder, board)];
	});
	writeSite(join(folder, "site"), Object.fromEntries(images));
	return join(folder, "site");
}

const BOARDS = {
	"heltec-v3": { chip: "esp32s3", slots: 2 },
	"lilygo-t3": { chip: "esp32", slots: 1 },
};

test("the site has a manifest of separate parts for each board, and a checksum for each file", (t) => {
	const site = siteOf(t, BOARDS);
	assert.deepEqual(JSON.parse(readFileSync(join(site, "heltec-v3/manifest.json"), "utf8")), {
		name: "Signalbox",
		version: "1.2.3",
		new_install_prompt_erase: true,
		builds: [{ chipFamily: "ESP32-S3", parts: PARTS }],
	});
	const sum = createHash("sha256").update("lilygo-t3 update.bin").digest("hex");
	assert.ok(
		readFileSync(join(site, "SHA256SUMS"), "utf8").includes(`${sum}  lilygo-t3/update.bin\n`),
	);
	assert.throws(() => siteOf(t, { ...BOARDS, "ttgo-v1": { version: "1.2.4" } }), /1.2.3 and 1.2.4/);
	assert.throws(() => writeSite(site, { "ttgo-v1": join(site, "none") }), /npm run image/);
});

test(
	"the installer offers each board through ESP Web Tools, and needs no other host",
	NEEDS_CHROMIUM,
	async (t) => {
		const site = siteOf(t, BOARDS);
		const server = createServer(({ url }, response) => {
			const file = join(site, url.replace("/any/folder", "").replace(/\/$/, "/index.html"));
			if (!existsSync(file)) return response.writeHead(404).end();
			return response
				.writeHead(200, { "Content-Type": TYPES[extname(file)] ?? "" })
				.end(readFileSync(file));
		}).listen(0, "127.0.0.1");
		await once(server, "listening");
		t.after(() => server.close().closeAllConnections());
		const home = `http://127.0.0.1:${server.address().port}/any/folder/`;
		const page = await (await openBrowser(t, { viewport: { width: 360, height: 740 } })).newPage();
		const asked = [];
		page.on("request", (request) => asked.push(request.url()));
		// A port on which nothing answers.
		await page.addInitScript(`navigator.serial.requestPort = async () => Object.assign(new EventTarget(), {
		open() {}, close() {}, readable: new ReadableStream(), writable: new WritableStream() })`);
		await page.goto(home);
		await page.getByLabel("LilyGO T3").check();
		assert.equal(await page.getByText("its update file").isVisible(), false);
		await page.getByLabel("Heltec WiFi LoRa 32 V3").check();
		assert.equal(
			await page.getByText("its update file").getAttribute("href"),
			"heltec-v3/update.bin",
		);
		await inspect(page, "installer");
		await page.getByRole("button", { name: "Connect" }).click();
		await page.locator("ewt-install-dialog").getByText("Install Signalbox").click();
		await page.locator("ewt-install-dialog").getByText("Erase device").first().waitFor();
		assert.ok(asked.includes(`${home}heltec-v3/manifest.json`));
		assert.deepEqual(
			asked.filter((url) => !url.startsWith(home)),
			[],
		);
	},
);

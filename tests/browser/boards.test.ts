import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { test } from "node:test";
import { rootCertificates } from "node:tls";
import { click, inspect, NEEDS_CHROMIUM, openBoard, openBrowser, PHONE } from "../helpers/browser";
import { FEED } from "../helpers/gtfs";
import { boardApi, eventually, liveSimulation } from "../helpers/live";
import { busyStation, inCodePage } from "../helpers/timetables";
import { zip } from "../helpers/zip";

async function station(t, view = "display") {
	const simulation = await liveSimulation(t, { scenario: "station", speed: 3 });
	const page = await openBoard(await openBrowser(t, PHONE), simulation, "platform", view);
	const editor = page.getByRole("region", { name: "Timetable" });
	const api = boardApi(simulation, "platform");
	const pick = (content) =>
		editor
			.getByLabel("Replace it")
			.setInputFiles({ name: "a", mimeType: "text/csv", buffer: Buffer.from(content) });
	async function replace() {
		await click(editor, "Replace the timetable");
		await editor.getByText(/^Saved/).waitFor();
		return api("GET", "/api/timetable");
	}
	return { simulation, page, editor, api, pick, replace };
}

test(
	"a file is previewed, and its encoding, columns and numbers are chosen",
	NEEDS_CHROMIUM,
	async (t) => {
		const { page, editor, api, pick, replace } = await station(t);
		for (const [encoding, name] of [
			["windows-1251", "Москва"],
			["windows-1254", "Kadıköy"],
			["iso-8859-2", "Łódź"],
		]) {
			await pick(inCodePage(`Time,To\n9:05,${name}`, encoding));
			await editor.getByRole("cell", { name }).waitFor();
			assert.equal(await editor.getByLabel("Encoding").inputValue(), encoding);
		}
		await pick(inCodePage("Godzina;Dokąd;Peron\n0.25;Łódź;2", "windows-1250"));
		await editor.getByLabel("Column 2: Dokąd").selectOption("Destination");
		await editor.getByLabel("0.25 means").selectOption("fraction");
		await editor.getByLabel("Encoding").selectOption("windows-1252");
		await editor.getByRole("cell", { name: "£ódŸ" }).waitFor();
		await editor.getByLabel("Encoding").selectOption("windows-1250");
		await editor.getByRole("cell", { name: "Łódź" }).waitFor();
		await inspect(page, "timetable-preview");
		assert.equal((await api("GET", "/api/timetable")).length, 5);
		assert.deepEqual(await replace(), [
			{ time: "06:00", destination: "Łódź", platform: "2", stops: [] },
		]);
	},
);

test("a GTFS feed and a stop give that week's trains", NEEDS_CHROMIUM, async (t) => {
	const { page, editor, pick, replace } = await station(t);
	await pick(zip({ "sheet1.xml": "" }));
	await editor.getByText("This is no GTFS feed").waitFor();
	await pick(zip(FEED));
	await editor.getByLabel("Stop", { exact: true }).fill("middle, central");
	await editor.getByLabel("The week from").fill("2026-01-12");
	await click(editor, "Find its trains");
	await editor.getByText("Trains in the file: 5").waitFor();
	await inspect(page, "timetable-feed");
	assert.deepEqual(
		(await replace()).map((train) => Object.values(train).join("|")),
		[
			"00:10|Zürich|2||Tue-Wed,Fri-Sat",
			"06:07||2||Beta|Mon-Tue,Thu-Fri",
			"06:27||2||Beta|Mon-Tue,Thu-Fri",
			"09:05|Zürich|1|Beta|Alpha|09:00|Mon-Tue,Thu-Fri",
			"10:10|Lake|1||Alpha|Sun",
		],
	);
});

test("one of a thousand trains is edited, and all are downloaded", NEEDS_CHROMIUM, async (t) => {
	const { page, editor, api, pick, replace } = await station(t);
	const trains = busyStation(1000, 2);
	await pick(JSON.stringify(trains));
	await replace();
	await editor.getByLabel("1000 trains, from row").selectOption("980");
	await editor.getByLabel("Days").last().fill("Mo, Fr");
	await click(editor, "Save the timetable");
	await editor.locator("form").getByText("Saved.").waitFor();
	assert.deepEqual(
		await api("GET", "/api/timetable"),
		trains.with(999, { ...trains[999], days: "Mon,Fri" }),
	);
	const [download] = await Promise.all([
		page.waitForEvent("download"),
		editor.getByText("Download it").click(),
	]);
	const lines = String(Buffer.concat(await (await download.createReadStream()).toArray())).split(
		"\r\n",
	);
	assert.equal(lines.length, 1002);
});

test(
	"a place is found by its name, and the workbench draws the gauge",
	NEEDS_CHROMIUM,
	async (t) => {
		const { simulation, page, api } = await station(t);
		await page.getByRole("heading", { name: "Weather" }).click();
		await page.getByLabel("Places").fill("Paris");
		await click(page, "Find the place");
		await click(page, "Paris, Texas, United States");
		await inspect(page, "weather-places");
		await page.getByRole("button", { name: "Save", exact: true }).click();
		await eventually(
			async () => (await api("GET", "/api/weather"))[0]?.forecast?.temperature === 17,
		);
		const pins = { gauge1: 13, gauge2: 17, gauge3: 22, gauge4: 23 };
		await api("PATCH", "/api/settings", { pins, gauge: { source: "weather", to: 34 } });
		await page.setViewportSize({ width: 1100, height: 800 });
		await page.goto(simulation.url);
		await page.getByRole("img", { name: /Gauge at 13[56] degrees/ }).waitFor();
		await inspect(page, "workbench-gauge");
	},
);

test(
	"a certificate is taken from a file, and a zone's sign is warned of",
	NEEDS_CHROMIUM,
	async (t) => {
		const { page, api } = await station(t, "settings/tls.authority");
		const { raw } = new X509Certificate(rootCertificates[0]);
		await page
			.getByLabel("Or take it from a file")
			.setInputFiles({ name: "ca.cer", mimeType: "a/b", buffer: raw });
		await page.getByText("Not saved: Your own authority").waitFor();
		await page.evaluate(() => location.assign("#settings/time.zone"));
		await page.getByLabel("Time zone").fill("UTC+1");
		await page.getByRole("button", { name: "Save", exact: true }).click();
		await page.getByText("Saved, but UTC+1 is 1 h behind UTC").waitFor();
		assert.deepEqual(
			new X509Certificate((await api("GET", "/api/settings")).tls.authority).raw,
			raw,
		);
	},
);

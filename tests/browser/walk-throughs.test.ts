// The three walk-throughs of the manual, from new boards to the first reading. SCREENSHOTS gets its pictures.
import assert from "node:assert/strict";
import { test } from "node:test";
import { HOME_WIFI } from "../../simulator/world";
import { inspect, NEEDS_CHROMIUM, openBrowser } from "../helpers/browser";
import { decodeUplink } from "../helpers/formatter";
import { boardApi, eventually, liveSimulation } from "../helpers/live";
import { person } from "../helpers/wizard";

const PHONE = {
	viewport: { width: 360, height: 640 },
	timezoneId: "Europe/Amsterdam",
	locale: "en-GB",
};
const MAX_TYPED = 6;

/** A scenario whose boards have all been made new, with a phone on each that a test asks for. */
async function newBoards(t, scenario) {
	const simulation = await liveSimulation(t, { scenario, speed: 3 });
	const browser = await openBrowser(t, PHONE);
	const people = [];
	for (const board of simulation.world.boards) {
		board.flash.set("signalbox/settings", Buffer.from('{"version":1,"data":{}}'));
		board.powerCut();
	}
	async function open(id) {
		const { board, url } = simulation.bench.boards.find((entry) => entry.board.id === id);
		const owner = { ...person(await browser.newPage()), board };
		await owner.page.goto(url);
		await owner.logIn(board.password);
		people.push(owner);
		return owner;
	}
	function countTyped() {
		for (const { board, typed } of people) {
			t.diagnostic(`${board.id}: ${typed.size} fields (${[...typed].join(", ")})`);
			assert.ok(typed.size <= MAX_TYPED);
		}
	}
	// The scenario's own nodes may have been announced first. Their topics are then empty, as withdrawn.
	const published = (end) => {
		const topics = [...simulation.bench.broker.topics];
		const [, text] = topics.find(([topic, last]) => topic.endsWith(end) && last !== "") ?? [];
		return text && JSON.parse(text);
	};
	return { simulation, open, countTyped, published };
}

async function setUpReceiver(owner) {
	await owner.goal("Receiver");
	await owner.next("Where the board is");
	await owner.click("Find networks");
	await owner.click(`${HOME_WIFI.ssid} (${HOME_WIFI.rssi} dBm)`);
	await owner.type("Network password", HOME_WIFI.password);
	await owner.next("Wi-Fi");
	await owner.type("Broker", "broker.lan");
	await owner.type("Broker user", "signalbox");
	await owner.type("Broker password", "for-the-broker");
	await inspect(owner.page, "walk-broker");
	await owner.next("MQTT");
}

const codeOn = ({ page }) => page.locator(".code").innerText();

/** A node that has to ask again gets a new code, so both are read each time. */
function sharedCode(receiver, node, former = "") {
	return eventually(async () => {
		const code = await codeOn(receiver);
		return /\d/.test(code) && code !== former && code === (await codeOn(node)) && code;
	});
}

async function pair(receiver, node, name, meanwhile = async () => {}) {
	// It stays open for three minutes, which a slow machine can spend on setting the node up.
	await receiver.click("Open pairing");
	await sharedCode(receiver, node);
	await receiver.type("Name", name);
	await inspect(receiver.page, `walk-pairing-${name.toLowerCase()}`);
	await meanwhile();
	await receiver.click("Yes, pair it");
}

test("a letterbox in Home Assistant", NEEDS_CHROMIUM, async (t) => {
	const { simulation, open, countTyped, published } = await newBoards(t, "home");
	const [receiver, letterbox] = [await open("receiver"), await open("letterbox")];
	await letterbox.page.getByText("What is this board for?").waitFor();
	await inspect(letterbox.page, "walk-goals");
	await setUpReceiver(receiver);

	await letterbox.goal("A sensor beyond Wi-Fi's reach");
	assert.equal(await letterbox.valueOf("Region"), "EU868");
	await inspect(letterbox.page, "walk-region");
	await letterbox.next("Where the board is");
	await letterbox.choose("Sensor", "contact");
	await letterbox.type("Name", "Flap");
	await letterbox.type("Pin", "13");
	await inspect(letterbox.page, "walk-contact");
	await letterbox.next("Sensor 1");
	await letterbox.field("Sleep between reports").check();
	await letterbox.next("Power");
	await letterbox.next("Wi-Fi");
	await pair(receiver, letterbox, "Letterbox");
	await letterbox.page.getByText("It works. The receiver has the first reading.").waitFor();
	await letterbox.page.close();

	await simulation.post("/api/boards/letterbox/contact", { open: true });
	await receiver.page.getByRole("group", { name: "Letterbox" }).getByText("Open").waitFor();
	await receiver.page.getByText("It works.").waitFor();
	await inspect(receiver.page, "walk-letterbox");
	const { state_topic, device_class } = await eventually(() => published("contact_1/config"));
	await eventually(() => published(state_topic).contact_1 === 1);
	assert.equal(device_class, "opening");
	countTyped();
});

test("a thermometer on The Things Network", NEEDS_CHROMIUM, async (t) => {
	const { simulation, open, countTyped } = await newBoards(t, "factory");
	const owner = await open("new");
	await owner.goal("A sensor on LoRaWAN");
	await owner.next("Where the board is");
	await owner.choose("Sensor", "ds18b20");
	await owner.type("Pin", "23");
	await owner.next("Sensor 1");
	await owner.next("Power");
	const devEui = await owner.valueOf("DevEUI");
	await owner.click("Copy");
	await owner.page.getByText("Copied.").waitFor();
	const device = simulation.world.registerDevice("thermometer", {
		devEui,
		joinEui: "0".repeat(16),
	});
	await owner.type("AppKey", device.appKey.toUpperCase());
	await inspect(owner.page, "walk-keys");
	await owner.next("LoRaWAN");
	await owner.next("Wi-Fi");
	await owner.page.getByText("It works. The board has joined the network.").waitFor();
	await owner.page.getByText("21.5 °C").waitFor();
	await inspect(owner.page, "walk-thermometer");
	assert.equal(decodeUplink(await eventually(() => device.uplinks[0])).celsius, 21.5);
	countTyped();
});

test("an electricity meter", NEEDS_CHROMIUM, async (t) => {
	const { simulation, open, countTyped, published } = await newBoards(t, "meter");
	const [receiver, sender] = [await open("receiver"), await open("house")];
	await setUpReceiver(receiver);
	await sender.goal("Meter sender");
	await sender.next("Where the board is");
	await sender.next("Wi-Fi");
	await sender.type("Serial input pin", "36");
	await inspect(sender.page, "walk-meter-pin");
	const { starts } = sender.board;
	await sender.next("Wiring");
	await eventually(() => sender.board.starts > starts);
	await pair(receiver, sender, "House", async () => {
		// The name is typed already, and must outlast the new code.
		const code = await sharedCode(receiver, sender);
		await boardApi(simulation, "house")("POST", "/api/restart");
		await sharedCode(receiver, sender, code);
		assert.equal(await receiver.field("Name").inputValue(), "House");
	});
	await sender.page.getByText(/It works. The meter has been read: \d/).waitFor();
	await receiver.page
		.getByRole("group", { name: "House" })
		.getByText(/\d kWh/)
		.waitFor({ timeout: 60_000 });
	await inspect(receiver.page, "walk-meter");
	assert.ok((await eventually(() => published("/state"))).e_kwh > 0);
	countTyped();
});

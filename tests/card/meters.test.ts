import assert from "node:assert/strict";
import { test } from "node:test";
import { blankCard } from "../../simulator/chips/memory-card";
import { CARD_MODULE, csvFiles, linesIn } from "../helpers/card";
import { meterBridge } from "../helpers/meters";

const MINUTE = 60_000;

function bridgeWithCard(count = 1, options = {}) {
	const bridge = meterBridge(count, options);
	const { world, receiver, senders } = bridge;
	for (const { board } of senders) board.serialSource.period = 5;
	assert.equal(receiver.patch(CARD_MODULE).status, 200);
	world.run(2000);
	const history = (query) =>
		String(receiver.request("GET", `/api/meters/history.csv?${query}`).body);
	return {
		...bridge,
		parts: receiver.board.parts,
		history,
		fault: () => receiver.status().faults.find(({ part }) => part === "card")?.message,
		/** Silences the senders, and checks that the card then gets each sample in flash once. */
		assertWhole(ids = ["a001"]) {
			world.air.defaultLink = undefined;
			world.run(2 * MINUTE);
			const files = csvFiles(receiver.board.parts.card);
			for (const id of ids) {
				const wanted = history(`id=${id}`).split("\r\n").slice(1, -1);
				assert.ok(wanted.length > 30, `${wanted.length} samples`);
				assert.deepEqual(linesIn(files, `meter-${id}`), wanted);
			}
			world.air.defaultLink = { pathLoss: 105 };
		},
	};
}

test("each sender has a file a day, which is the page's download of that day", () => {
	const bridge = bridgeWithCard(2);
	const { world, receiver, parts, history } = bridge;
	receiver.patch({ "time.server": "", "time.zone": "CET-1CEST,M3.5.0,M10.5.0/3" });
	receiver.request("PUT", "/api/time", { now: Date.parse("2026-12-31T23:48:00Z") });
	world.run(25 * MINUTE);
	bridge.assertWhole(["a001", "a002"]);
	const files = csvFiles(parts.card);
	for (const id of ["a001", "a002"]) {
		for (const day of ["2026-12-31", "2027-01-01"]) {
			const text = files[`meter-${id}/${day.slice(0, 4)}/${day}.csv`];
			assert.equal(text, history(`id=${id}&day=${day}`));
			assert.match(
				text,
				/^ts_utc,p_w,p1_w,p2_w,p3_w,e_kwh,bat_v,bat_pct,rssi,snr,err_m,err_d,err_tx,err_last,.*\r\n\d/,
			);
		}
	}
	assert.equal(bridge.fault(), undefined);
});

test("a missing, unformatted or pulled card is named, and gets what it has missed", () => {
	const bridge = bridgeWithCard();
	const { world, receiver, parts, fault } = bridge;
	const { card } = parts;
	world.run(7 * MINUTE);
	parts.card = undefined;
	world.run(16_000);
	assert.match(fault(), /no card answers/);
	assert.deepEqual(receiver.status().card, { present: false, free: null });
	const refusal = receiver.request("GET", "/api/card/files");
	assert.deepEqual([refusal.status, refusal.json.error], [503, fault()]);
	parts.card = { ...blankCard(), isFat: false };
	world.run(6 * MINUTE);
	assert.match(fault(), /not formatted as FAT32/);
	parts.card = blankCard();
	bridge.assertWhole();
	world.run(6 * MINUTE);
	parts.card = card;
	bridge.assertWhole();
	assert.equal(fault(), undefined);
	assert.ok(receiver.status().card.free > 4e9);
});

test("a full card is named and holds whole rows, and the rest follows once there is room", () => {
	const bridge = bridgeWithCard();
	const { world, parts, fault } = bridge;
	parts.card.capacity = 3 * 4096;
	world.run(30 * MINUTE);
	assert.match(fault(), /the card is full/);
	const [text] = Object.values(csvFiles(parts.card));
	assert.ok(text.length > 4096 && text.endsWith("\r\n"));
	parts.card.capacity = 1e6;
	bridge.assertWhole();
	assert.equal(fault(), undefined);
});

test("each row is there once, however often the power fails or the card is pulled while writing", () => {
	const bridge = bridgeWithCard(2, { seed: 7 });
	const { world, receiver, parts } = bridge;
	const { card } = parts;
	const written = () => Object.values(csvFiles(card)).join("").length;
	parts.card = undefined;
	world.run(60 * MINUTE);
	let cuts = 0;
	for (let before = -1; written() !== before && cuts < 60; cuts++) {
		before = written();
		parts.card = card;
		for (let step = 0; step < 4000 && written() <= before; step++) world.run(5);
		world.run(40 * world.random.fraction());
		if (cuts % 2) receiver.reboot();
		else parts.card = undefined;
		world.run(cuts % 2 ? 0 : 100);
	}
	parts.card = card;
	assert.ok(cuts >= 10, `${cuts} cuts`);
	bridge.assertWhole(["a001", "a002"]);
});

test("a card that stalls at every write costs no frame", () => {
	const bridge = bridgeWithCard();
	const { world, receiver, senders, parts } = bridge;
	const { card } = parts;
	parts.card = undefined;
	world.run(40 * MINUTE);
	parts.card = Object.assign(card, { writeMs: 9000 });
	const counts = () => [senders[0].sent().length, receiver.status().radio.received];
	const [sent, received] = counts();
	world.run(4 * MINUTE);
	const [allSent, allReceived] = counts();
	assert.ok(allSent - sent > 10 && linesIn(csvFiles(card), "meter-a001").length > 100);
	assert.equal(allReceived - received, allSent - sent);
});

test("a file that the owner has deleted is not written again, and its day goes on with a heading", () => {
	const { world, parts } = bridgeWithCard();
	world.run(12 * MINUTE);
	const [[path, old]] = Object.entries(csvFiles(parts.card));
	parts.card.files.delete(`signalbox/${path}`);
	world.run(6 * MINUTE);
	const [heading, first] = csvFiles(parts.card)[path].split("\r\n");
	assert.ok(old.startsWith(heading) && !old.includes(first));
});

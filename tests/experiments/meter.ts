import { Household } from "../../simulator/accessories/household";
import { dutyCycleUse, HOUR } from "../helpers/lorawan";
import { meterBridge } from "../helpers/meters";
import { modulesOn } from "../helpers/rig";

/** The records in one file of a sender's queue. */
function* recordsIn(file) {
	for (let at = 2; at < file.length; at += 2 + file.readUInt16LE(at)) {
		yield file.subarray(at + 2, at + 2 + file.readUInt16LE(at));
	}
}

/**
 * Looks each second at the power that Home Assistant would show: the last on the topic that discovery
 * names, or on `topic`. Returns a function that gives the ages so far, in seconds.
 */
export function watchPowerAge({ world, broker }, id, topic = undefined) {
	const ages = [];
	let [seen, shown, source] = [0, undefined, topic];
	const look = () => {
		for (const message of broker.messages.slice(seen)) {
			if (!topic && message.topic.endsWith(`_${id}/p_w/config`))
				source = JSON.parse(message.text).state_topic;
			if (message.topic === source) shown = JSON.parse(message.text).ts;
		}
		seen = broker.messages.length;
		if (shown) ages.push(world.lan.unixTime / 1000 - shown);
		world.time.at(world.time.now + 1000, look);
	};
	look();
	return () => ({
		mean: ages.reduce((sum, age) => sum + age, 0) / ages.length,
		worst: ages.reduce((most, age) => Math.max(most, age)),
		within30: ages.filter((age) => age <= 30).length / ages.length,
	});
}

/** Three senders at the defaults, on a link that loses this share of the frames. */
export function powerAge(hours, loss, seed = 1) {
	const bridge = meterBridge(3, { loss, seed });
	bridge.world.run(60_000);
	const live = watchPowerAge(bridge, "a001");
	const batches = watchPowerAge(bridge, "a001", "smartmeter/a001/state");
	bridge.world.run(hours * HOUR);
	const airtime = bridge.senders[0].sent().reduce((sum, { start, end }) => sum + end - start, 0);
	return { live: live(), batches: batches(), shareOfAir: airtime / bridge.world.time.now };
}

/** A day of the synthetic household with a solar roof, gas and water, as a P1 meter would give it. */
export function solarDay() {
	const { world, Sampler, encodeWholeBatch } = modulesOn(
		`export * from "signalbox/meter/batch"; export * from "signalbox/meter/sampler";`,
	);
	const random = world.random.fork("solar");
	const household = new Household(random);
	const header = { sender: 1, id: 1, batteryMillivolts: 0, errors: [0, 0, 0, 0] };
	const result = { bytes: 0, samples: 0 };
	const sampler = new Sampler({
		...{ minStep: 10, share: 0.02, maxLength: 234, isWide: true, airtimeOf: () => 1000 },
		onBatch(samples) {
			result.bytes += encodeWholeBatch({ ...header, ...samples }).length;
			result.samples += samples.energy.length;
		},
	});
	const counts = { drawn: 4_356_000, fed: 7_100_000, gas: 2345.678, water: 456.789 };
	let [clouds, gas, water] = [1, counts.gas, counts.water];
	for (let second = 0; second < 86_400; second += 10) {
		household.advance(10);
		clouds = Math.min(1, Math.max(0.2, clouds + 0.04 * (random.fraction() - 0.5)));
		const sun = 6000 * clouds * Math.max(0, Math.sin(((second - 21_600) / 50_400) * Math.PI));
		const phases = household.phases.map((watts) => Math.round(watts - sun / 3));
		const total = phases[0] + phases[1] + phases[2];
		counts[total > 0 ? "drawn" : "fed"] += Math.abs(total) / 360;
		counts.gas += 0.001 * random.fraction();
		counts.water += 0.0001 * random.fraction();
		// Gas and water meters report every five minutes.
		if (second % 300 === 0) ({ gas, water } = counts);
		const [imported, exported] = [counts.drawn, counts.fed].map(Math.floor);
		sampler.add({ imported, exported, total, phases, gas, water }, 1_768_435_200 + second);
	}
	sampler.flush();
	return result;
}

/** Three senders, 20 % loss, a power cut on each board every hour, and an hour without the broker. */
export function roughDay(hours, seed = 1) {
	const { decodeBatch } = modulesOn(`export * from "signalbox/meter/batch";`);
	const { world, broker, senders, receiver, rows, published } = meterBridge(3, { seed, loss: 0.2 });
	const random = world.random.fork("cuts");
	const watched = senders.map(({ board }) => {
		const [batches, meter] = [new Map(), new Map()];
		board.serialSource.onTelegram = ({ wattHours }) =>
			meter.set(Math.round(world.lan.unixTime / 1000), Math.floor(wattHours));
		board.flash.onWrite = (key, stage) => {
			if (stage === "before" || !/queue\/\d/.test(key) || !board.flash.get(key)) return;
			for (const record of recordsIn(board.flash.get(key)))
				batches.set(record.toString("hex"), record);
		};
		return { batches, meter };
	});
	for (let hour = 0; hour < hours; hour++) {
		for (const { board } of [...senders, receiver]) {
			world.time.at((hour + random.fraction()) * HOUR, () => board.powerCut(5000));
		}
	}
	world.time.at((hours / 3) * HOUR, () => broker.setUp(false));
	world.time.at((hours / 3 + 1) * HOUR, () => broker.setUp(true));
	world.run(hours * HOUR);
	for (const { board } of senders) board.serialSource.stopped = true;
	world.run(HOUR);

	const result = {
		batches: 0,
		samples: 0,
		bytes: 0,
		jsonBytes: 0,
		missing: 0,
		doubled: 0,
		unpublished: 0,
		republished: 0,
		wrong: 0,
	};
	for (const [index, { batches, meter }] of watched.entries()) {
		const id = `a00${index + 1}`;
		const history = rows(id).map(({ ts_utc, e_kwh }) => `${ts_utc} ${e_kwh}`);
		const states = published(id);
		const [kept, sent] = [
			new Set(history),
			new Set(states.map(({ ts, e_kwh }) => `${ts} ${e_kwh.toFixed(3)}`)),
		];
		for (const bytes of batches.values()) {
			const { time, step, energy } = decodeBatch(new Uint8Array(bytes));
			result.batches++;
			result.bytes += bytes.length;
			for (const [at, wattHours] of energy.entries()) {
				const second = time - step * (energy.length - 1 - at);
				const sample = `${second} ${(wattHours / 1000).toFixed(3)}`;
				result.samples++;
				result.missing += Number(!kept.has(sample));
				result.unpublished += Number(!sent.has(sample));
				// The boards' clocks may be off by a second or two.
				result.wrong += Number(
					![-3, -2, -1, 0, 1, 2, 3].some((off) => meter.get(second + off) === wattHours),
				);
			}
		}
		result.doubled += history.length - kept.size;
		result.republished += states.length - sent.size;
		result.jsonBytes += JSON.stringify(states[0]).length / watched.length;
	}
	return {
		...result,
		dutyCycleUse: Math.max(...[...senders, receiver].map(({ sent }) => dutyCycleUse(sent()))),
	};
}

import { dutyCycleUse, HOUR } from "../helpers/lorawan";
import { meterBridge } from "../helpers/meters";
import { modulesOn } from "../helpers/rig";

/** The records in one file of a sender's queue. */
function* recordsIn(file) {
	for (let at = 2; at < file.length; at += 2 + file.readUInt16LE(at)) {
		yield file.subarray(at + 2, at + 2 + file.readUInt16LE(at));
	}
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

import { FSK_RATE, type Region, rate } from "signalbox/lorawan/region";

const DATA_RATES = Object.freeze(
	[
		rate(12, 125, 51, 0),
		rate(11, 125, 51, 0),
		rate(10, 125, 115, 11),
		rate(9, 125, 115, 53),
		rate(8, 125, 242, 125),
		rate(7, 125, 242),
		rate(7, 250, 242),
		FSK_RATE,
	],
	true,
);

/** The four groups differ in their frequencies alone. */
function group(number: number, first: number, low: number, high: number): Region {
	return {
		name: `AS923-${number}`,
		channels: { kind: "dynamic", defaults: [first, first + 200_000] },
		bands: [{ low, high, dutyCycle: 0.01 }],
		dataRates: DATA_RATES,
		joinDataRates: [5, 5, 4, 3, 2],
		rx1: { shift: 0, min: 0, max: 7, offsets: [0, 1, 2, 3, 4, 5, -1, -2] },
		rx2Frequency: first,
		rx2DataRate: 2,
		beacon: { first: first + 200_000, dataRate: 3 },
		maxEirp: 16,
		maxPowerStep: 7,
		dwellTime: "negotiated",
		peerFrequency: first + 400_000,
	};
}

export const AS923_GROUPS: readonly Region[] = Object.freeze(
	[
		group(1, 923_200_000, 915_000_000, 928_000_000),
		group(2, 921_400_000, 920_000_000, 923_000_000),
		group(3, 916_600_000, 915_000_000, 921_000_000),
		group(4, 917_300_000, 917_000_000, 920_000_000),
	],
	true,
);

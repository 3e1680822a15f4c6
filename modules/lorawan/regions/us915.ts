import { type Region, rate } from "signalbox/lorawan/region";

export const US915: Region = Object.freeze<Region>(
	{
		name: "US915",
		channels: {
			kind: "fixed",
			narrow: { first: 902_300_000, step: 200_000, count: 64 },
			maxNarrowDataRate: 3,
			wide: { first: 903_000_000, step: 1_600_000, count: 8 },
			wideDataRate: 4,
			downlink: { first: 923_300_000, step: 600_000, count: 8 },
		},
		// No duty cycle. The payload limits keep each frame within the 400 ms dwell time.
		bands: [{ low: 902_000_000, high: 928_000_000, dutyCycle: 1 }],
		dataRates: [
			rate(10, 125, 11),
			rate(9, 125, 53),
			rate(8, 125, 125),
			rate(7, 125, 242),
			rate(8, 500, 242),
			undefined,
			undefined,
			undefined,
			rate(12, 500, 53),
			rate(11, 500, 129),
			rate(10, 500, 242),
			rate(9, 500, 242),
			rate(8, 500, 242),
			rate(7, 500, 242),
		],
		joinDataRates: [0, 0, 0, 0, 0, 0, 0, 0, 4],
		rx1DataRates: [
			[10, 9, 8, 8],
			[11, 10, 9, 8],
			[12, 11, 10, 9],
			[13, 12, 11, 10],
			[13, 13, 12, 11],
		],
		rx2Frequency: 923_300_000,
		rx2DataRate: 8,
		maxEirp: 30,
	},
	true,
);

import { PLAIN_RX1, type Region, rate } from "signalbox/lorawan/region";
import { US915 } from "./us915";

export const AU915: Region = Object.freeze<Region>(
	{
		name: "AU915",
		channels: {
			kind: "fixed",
			narrow: { first: 915_200_000, step: 200_000, count: 64 },
			maxNarrowDataRate: 5,
			wide: { first: 915_900_000, step: 1_600_000, count: 8 },
			downlink: { first: 923_300_000, step: 600_000, count: 8 },
		},
		bands: [{ low: 915_000_000, high: 928_000_000, dutyCycle: 1 }],
		dataRates: [
			rate(12, 125, 51, 0),
			rate(11, 125, 51, 0),
			rate(10, 125, 51, 11),
			rate(9, 125, 115, 53),
			rate(8, 125, 242, 125),
			rate(7, 125, 242),
			rate(8, 500, 242),
			undefined,
			...US915.dataRates.slice(8),
		],
		joinDataRates: [2, 2, 2, 2, 2, 2, 2, 2, 6],
		rx1: { ...PLAIN_RX1, shift: 8, min: 8, max: 13 },
		rx2Frequency: 923_300_000,
		rx2DataRate: 8,
		beacon: US915.beacon,
		maxEirp: 30,
		maxPowerStep: 14,
		dwellTime: "negotiated",
		peerFrequency: 919_500_000,
	},
	true,
);

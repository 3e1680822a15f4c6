import { narrowRates, PLAIN_RX1, type Region } from "signalbox/lorawan/region";

/** The plan of 96 uplink channels, as ChirpStack and The Things Stack run it. */
export const CN470: Region = Object.freeze<Region>(
	{
		name: "CN470",
		channels: {
			kind: "fixed",
			narrow: { first: 470_300_000, step: 200_000, count: 96 },
			maxNarrowDataRate: 5,
			downlink: { first: 500_300_000, step: 200_000, count: 48 },
		},
		bands: [{ low: 470_000_000, high: 510_000_000, dutyCycle: 1 }],
		// These keep each frame within the second that the rules allow.
		dataRates: narrowRates(0, 23, 86, 184, 242, 242),
		joinDataRates: [5, 5, 4, 3, 2, 1],
		rx1: PLAIN_RX1,
		rx2Frequency: 505_300_000,
		rx2DataRate: 0,
		beacon: { first: 508_300_000, step: 200_000, count: 8, dataRate: 2 },
		maxEirp: 19,
		maxPowerStep: 7,
		peerFrequency: 490_100_000,
	},
	true,
);

import { narrowRates, PLAIN_RX1, type Region } from "signalbox/lorawan/region";

export const KR920: Region = Object.freeze<Region>(
	{
		name: "KR920",
		channels: { kind: "dynamic", defaults: [922_100_000, 922_300_000, 922_500_000] },
		bands: [
			{ low: 920_800_000, high: 922_000_000, dutyCycle: 1, maxEirp: 10 },
			{ low: 922_000_000, high: 923_400_000, dutyCycle: 1 },
		],
		dataRates: narrowRates(51, 51, 51, 115, 242, 242),
		joinDataRates: [5, 5, 4, 3, 2, 1, 0],
		rx1: PLAIN_RX1,
		rx2Frequency: 921_900_000,
		rx2DataRate: 0,
		beacon: { first: 923_100_000, dataRate: 3 },
		maxEirp: 14,
		maxPowerStep: 7,
		listenThreshold: -65,
		peerFrequency: 923_100_000,
	},
	true,
);

import { FSK_RATE, narrowRates, PLAIN_RX1, type Region, rate } from "signalbox/lorawan/region";

export const EU868: Region = Object.freeze<Region>(
	{
		name: "EU868",
		channels: { kind: "dynamic", defaults: [868_100_000, 868_300_000, 868_500_000] },
		// ETSI EN 300 220-2, annex B.
		bands: [
			{ low: 863_000_000, high: 865_000_000, dutyCycle: 0.001 },
			{ low: 865_000_000, high: 868_000_000, dutyCycle: 0.01 },
			{ low: 868_000_000, high: 868_600_000, dutyCycle: 0.01 },
			{ low: 868_700_000, high: 869_200_000, dutyCycle: 0.001 },
			{ low: 869_400_000, high: 869_650_000, dutyCycle: 0.1 },
			{ low: 869_700_000, high: 870_000_000, dutyCycle: 0.01 },
		],
		dataRates: [...narrowRates(51, 51, 51, 115, 222, 242), rate(7, 250, 242), FSK_RATE],
		joinDataRates: [5, 5, 4, 3, 2, 1, 0],
		rx1: PLAIN_RX1,
		rx2Frequency: 869_525_000,
		rx2DataRate: 0,
		beacon: { first: 869_525_000, dataRate: 3 },
		maxEirp: 16,
		maxPowerStep: 7,
		peerFrequency: 869_525_000,
	},
	true,
);

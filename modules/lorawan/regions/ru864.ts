import { FSK_RATE, narrowRates, PLAIN_RX1, type Region, rate } from "signalbox/lorawan/region";

export const RU864: Region = Object.freeze<Region>(
	{
		name: "RU864",
		channels: { kind: "dynamic", defaults: [868_900_000, 869_100_000] },
		bands: [
			{ low: 864_000_000, high: 865_000_000, dutyCycle: 0.001 },
			{ low: 866_000_000, high: 868_000_000, dutyCycle: 0.01 },
			{ low: 868_700_000, high: 869_200_000, dutyCycle: 0.01 },
		],
		dataRates: [...narrowRates(51, 51, 51, 115, 242, 242), rate(7, 250, 242), FSK_RATE],
		joinDataRates: [5, 5, 4, 3, 2, 1, 0],
		rx1: PLAIN_RX1,
		rx2Frequency: 869_100_000,
		rx2DataRate: 0,
		beacon: { first: 869_100_000, dataRate: 3, pingFrequency: 868_900_000 },
		maxEirp: 16,
		maxPowerStep: 7,
		peerFrequency: 868_800_000,
	},
	true,
);

import { FSK_RATE, narrowRates, type Region } from "signalbox/lorawan/region";

export const IN865: Region = Object.freeze<Region>(
	{
		name: "IN865",
		channels: { kind: "dynamic", defaults: [865_062_500, 865_402_500, 865_985_000] },
		bands: [{ low: 865_000_000, high: 867_000_000, dutyCycle: 1 }],
		dataRates: [...narrowRates(51, 51, 51, 115, 242, 242), undefined, FSK_RATE],
		joinDataRates: [5, 5, 4, 3, 2, 1, 0],
		rx1: { shift: 0, min: 0, max: 5, offsets: [0, 1, 2, 3, 4, 5, -1, -2] },
		rx2Frequency: 866_550_000,
		rx2DataRate: 2,
		beacon: { first: 866_550_000, dataRate: 4 },
		maxEirp: 30,
		maxPowerStep: 10,
		peerFrequency: 866_200_000,
	},
	true,
);

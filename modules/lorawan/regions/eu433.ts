import { FSK_RATE, narrowRates, PLAIN_RX1, type Region, rate } from "signalbox/lorawan/region";

export const EU433: Region = Object.freeze<Region>(
	{
		name: "EU433",
		channels: { kind: "dynamic", defaults: [433_175_000, 433_375_000, 433_575_000] },
		bands: [{ low: 433_050_000, high: 434_790_000, dutyCycle: 0.1 }],
		dataRates: [...narrowRates(51, 51, 51, 115, 242, 242), rate(7, 250, 242), FSK_RATE],
		joinDataRates: [5, 5, 4, 3, 2, 1, 0],
		rx1: PLAIN_RX1,
		rx2Frequency: 434_665_000,
		rx2DataRate: 0,
		beacon: { first: 434_665_000, dataRate: 3 },
		maxEirp: 12,
		maxPowerStep: 5,
		peerFrequency: 434_400_000,
	},
	true,
);

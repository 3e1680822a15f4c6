import { freezeGenerators } from "signalbox/system/generators";
import { readMillivolts } from "signalbox/system/io";
import { type Connections, defineSensor } from "./sensor";

const SETTLE_MS = 10;
/** The converter is noisy. */
const SAMPLES = 8;
/** A probe that is there gives more than this. The converter itself reads no less than 142 mV. */
const UNPLUGGED_BELOW_MV = 200;
const MQ135_SUPPLY_MV = 5000;
/** The slope of the line for CO2 in the MQ-135's chart of sensitivity, on its logarithmic axes. */
const MQ135_EXPONENT = -2.77;
const CLEAN_AIR_PPM = 420;

function* millivolts({ board, pin, closeLater }: Connections): Generator<number, number> {
	// The SDK reads the second converter as 0, or not at all, while Wi-Fi uses it.
	if (board.processor === "esp32" ? pin() < 32 : pin() > 10)
		throw new Error(`GPIO${pin()} cannot measure while Wi-Fi is on`);
	const input = closeLater(new board.io.Analog({ pin: pin() }));
	yield SETTLE_MS;
	let sum = 0;
	for (let count = 0; count < SAMPLES; count++) sum += readMillivolts(input);
	return sum / SAMPLES;
}

function* probeMillivolts(connections: Connections): Generator<number, number> {
	const measured = yield* millivolts(connections);
	if (measured >= UNPLUGGED_BELOW_MV) return measured;
	throw new Error(`there is no voltage on GPIO${connections.pin()}; check the wires`);
}

export const ANALOG = defineSensor({
	name: "analog",
	title: "A voltage",
	gives: ["voltage"],
	wire: "input",
	options: ["scale", "offset", "unit"],
	*measure(connections) {
		return [(yield* millivolts(connections)) / 1000];
	},
});

export const SOIL = defineSensor({
	name: "soil",
	title: "Soil moisture probe",
	gives: ["moisture", "voltage"],
	wire: "input",
	options: ["dry", "wet"],
	startUpTime: 200,
	*measure(connections) {
		const { dry, wet } = connections.options;
		const measured = yield* probeMillivolts(connections);
		return [Math.min(100, Math.max(0, (100 * (dry - measured)) / (dry - wet))), measured / 1000];
	},
});

export const MQ135 = defineSensor({
	name: "mq135",
	title: "MQ-135: air pollution",
	gives: ["pollution", "voltage"],
	wire: "input",
	options: ["cleanAir"],
	*measure(connections) {
		const measured = yield* probeMillivolts(connections);
		// The output comes through a divider that halves it.
		const resistance = (atPin: number): number => MQ135_SUPPLY_MV / 2 / atPin - 1;
		const ratio = resistance(measured) / resistance(connections.options.cleanAir);
		return [CLEAN_AIR_PPM * ratio ** MQ135_EXPONENT, measured / 1000];
	},
});

freezeGenerators(millivolts, probeMillivolts);

import PulseWidth from "embedded:io/pulsewidth";
import Driver from "embedded:sensor/Proximity/HC-SR04";
import { openOutput } from "signalbox/system/io";
import { defineSensor } from "./sensor";

/** The data sheet asks for a trigger of 10 µs or more, and 60 ms for a measurement. */
const TRIGGER_MS = 1;
const MEASURING_MS = 60;
/** Without an echo, some copies hold their answer for 200 ms. */
const NO_ECHO_MS = 200;

export const HC_SR04 = defineSensor({
	name: "hc-sr04",
	title: "HC-SR04: distance",
	gives: ["distance"],
	wire: "input",
	options: ["scale", "offset", "unit"],
	// The SDK times one pulse at a time.
	takesTurns: true,
	*measure({ board, pin, triggerPin, closeLater }) {
		const trigger = closeLater(openOutput({ io: board.io.Digital, pin: triggerPin() }, 0));
		// The pin was pulled up while it was closed, so its fall has set off a measurement already.
		yield MEASURING_MS;
		const chip = closeLater(new Driver({ sensor: { io: PulseWidth, pin: pin() } }));
		trigger.write(1);
		yield TRIGGER_MS;
		trigger.write(0);
		yield MEASURING_MS;
		let sample = chip.sample();
		if (!sample) {
			yield NO_ECHO_MS;
			sample = chip.sample();
		}
		if (!sample) throw new Error(`nothing answers on GPIO${pin()}; check the wires`);
		if (!sample.distance) throw new Error("it hears no echo; nothing is within four metres");
		return [sample.distance];
	},
});

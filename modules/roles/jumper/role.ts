import { declareRole, findRole } from "signalbox/roles/common/declare";
import { idleRole } from "signalbox/roles/common/idle-role";
import { wiredPin } from "signalbox/roles/common/wiring";

const sender = findRole("meter-sender");
const receiver = findRole("meter-receiver");

// A firmware that lacks either of the two has nothing to choose between.
if (sender && receiver) {
	declareRole({
		name: "meter",
		title: "Meter, by a jumper",
		summary: "Is a meter sender, or with its jumper pin grounded, a meter receiver.",
		settings: [...new Set([...sender.settings, ...receiver.settings])],
		setUp: [...sender.setUp, "pins.jumper"],
		uses: ["board", "settings", ...sender.uses, ...receiver.uses],
		restartsOn: [...sender.restartsOn, ...receiver.restartsOn],
		start(services, radio) {
			const jumper = wiredPin(services, "pins.jumper");
			if (!jumper) return idleRole("Meter", "Choose the jumper pin under Wiring");
			const pin = new jumper.io({ pin: jumper.pin, mode: jumper.io.InputPullUp });
			const isGrounded = pin.read() === 0;
			pin.close();
			return (isGrounded ? receiver : sender).start(services, radio);
		},
	});
}

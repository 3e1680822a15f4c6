import { readMillivolts } from "signalbox/system/io";
import type { Sensor } from "./sensor";

export const ANALOG = Object.freeze<Sensor>({
	name: "analog",
	open(connections) {
		const { processor, io } = connections.board;
		const pin = connections.pin();
		// The SDK reads the second converter as 0, or not at all, while Wi-Fi uses it.
		if (processor === "esp32" ? pin < 32 : pin > 10)
			throw new Error(`GPIO${pin} cannot measure while Wi-Fi is on`);
		const input = new io.Analog({ pin });
		return {
			read: () => [{ kind: "voltage", value: readMillivolts(input) }],
			close: () => input.close(),
		};
	},
});

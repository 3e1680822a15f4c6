import type { Sensor } from "./sensor";

export const DIGITAL = Object.freeze<Sensor>({
	name: "digital",
	isSwitch: true,
	open({ board: { io }, pin }) {
		const input = new io.Digital({ pin: pin(), mode: io.Digital.InputPullUp });
		return {
			read: () => [{ kind: "level", value: input.read() }],
			close: () => input.close(),
		};
	},
});

import { hardware } from "simulator/desktop/hardware";

export default function PulseWidth(options: object): object {
	return hardware().open("PulseWidth", options);
}

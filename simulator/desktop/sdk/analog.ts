import { hardware } from "simulator/desktop/hardware";

export default function Analog(options: object): object {
	return hardware().open("Analog", options);
}

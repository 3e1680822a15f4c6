import { hardware } from "simulator/desktop/hardware";

export default function SMBus(options: object): object {
	return hardware().open("SMBus", options);
}

import { hardware } from "simulator/desktop/hardware";

export default function Serial(options: object): object {
	return hardware().open("Serial", options);
}

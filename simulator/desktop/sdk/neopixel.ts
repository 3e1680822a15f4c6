import { hardware } from "simulator/desktop/hardware";

export default function NeoPixel(options: object): object {
	return hardware().open("NeoPixel", options);
}

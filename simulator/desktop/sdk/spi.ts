import { hardware } from "simulator/desktop/hardware";

export default function SPI(options: object): object {
	return hardware().open("SPI", options);
}

import { hardware } from "simulator/desktop/hardware";

function I2C(options: object): object {
	return hardware().open("I2C", options);
}

function Async(options: object): object {
	return hardware().open("AsyncI2C", options);
}

export default Object.assign(I2C, { Async });

import { hardware } from "simulator/desktop/hardware";

function Digital(options: object): object {
	return hardware().open("Digital", options);
}

const MODES = Object.freeze({ Input: 0, InputPullUp: 1, InputPullDown: 2, Output: 8 });

export default Object.assign(Digital, MODES, { Rising: 1, Falling: 2 });

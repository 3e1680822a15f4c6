import { call } from "lockstep/link";
import Modules from "modules";

export default Object.freeze({
	get board() {
		return Modules.importNow(`boards/${call("board", "model")}`).board;
	},
});

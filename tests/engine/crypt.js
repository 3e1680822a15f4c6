import { call } from "lockstep/link";

export class BlockCipher {
	constructor(_name, key) {
		this.key = key;
	}
}

export class Mode {
	constructor(mode, { key }, iv) {
		this.encrypt = (data) => call("test", "encrypt", mode, key, iv, data);
	}
}

// What the SDK has and its own typings leave out. Both mcconfig and `npm run typecheck` read this.

declare module "crypt" {
	export class BlockCipher {
		constructor(cipher: "AES", key: ArrayBuffer);
	}

	export class Mode {
		constructor(mode: "ECB" | "CBC" | "CTR", cipher: BlockCipher, iv?: ArrayBuffer);
		encrypt(data: ArrayBuffer): ArrayBuffer;
	}
}

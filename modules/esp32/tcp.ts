/** `embedded:io/socket/tcp` on the ESP32, with the interface of the SDK's. */
export default class TCP extends Native("signalbox_destroySocket") {
	constructor(options?: object) {
		super();
		native("signalbox_openSocket").call(this, options);
	}

	close(): void {
		native("signalbox_closeSocket").call(this);
	}

	read(countOrBuffer?: number | ArrayBufferView): ArrayBuffer | number | undefined {
		return native("signalbox_readSocket").call(this, countOrBuffer) as ArrayBuffer;
	}

	/** Returns the room that is left. */
	write(data: number | ArrayBufferView): number {
		return native("signalbox_writeSocket").call(this, data) as number;
	}

	get remoteAddress(): string {
		return native("signalbox_remoteAddress").call(this) as string;
	}

	get remotePort(): number {
		return native("signalbox_socketPort").call(this) as number;
	}

	get format(): string {
		return native("signalbox_getSocketFormat").call(this) as string;
	}

	set format(format: string) {
		native("signalbox_setSocketFormat").call(this, format);
	}
}

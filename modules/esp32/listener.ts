import TCP from "embedded:io/socket/tcp";

/** `embedded:io/socket/listener` on the ESP32, with the interface of the SDK's. */
export default class Listener extends Native("signalbox_destroySocket") {
	constructor(options: object) {
		super();
		native("signalbox_openListener").call(this, options);
	}

	close(): void {
		native("signalbox_closeSocket").call(this);
	}

	read(): TCP | undefined {
		return this.acceptInto(new TCP(undefined as never));
	}

	get port(): number {
		return native("signalbox_socketPort").call(this) as number;
	}

	get format(): string {
		return "socket/tcp";
	}

	private acceptInto(empty: TCP): TCP | undefined {
		return native("signalbox_accept").call(this, empty) as TCP | undefined;
	}
}

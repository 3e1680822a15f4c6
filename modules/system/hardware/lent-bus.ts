/**
 * The bus of one of the SDK's I²C drivers. They leave it open when their chip does not answer, and its
 * address could then never be opened again. Give them `io`, and close this as well as the driver.
 */
export class LentBus<Io> {
	readonly io: Io;
	#bus: { close(): void } | undefined;

	constructor(io: Io) {
		const Bus = io as new (options: object) => { close(): void };
		const lender = this;
		this.io = function open(options: object): object {
			lender.#bus = new Bus(options);
			return lender.#bus;
		} as Io;
	}

	close(): void {
		this.#bus?.close();
		this.#bus = undefined;
	}
}

export type Cancel = () => void;

/** Time as the hardware sees it: virtual in Node, real in the SDK's simulator. */
export interface Scheduler {
	/** Milliseconds. */
	readonly now: number;
	/** Later than `now` within a turn in which the firmware has waited. */
	readonly firmwareNow?: number;
	/** A time in the past means as soon as possible. */
	at(time: number, action: () => void): Cancel;
	/** Runs the events that are overdue: real chips do not wait for a busy firmware. */
	catchUp?(): void;
}

/** Reports that the firmware did something that the hardware does not allow. It throws. */
export type Violation = (message: string) => never;

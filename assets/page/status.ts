// What GET /api/status holds, as far as the page uses it.

export interface Reading {
	readonly id: string;
	readonly kind: string;
	readonly unit: string;
	readonly name: string;
	readonly text: string;
}

/** A node whose code waits to be confirmed. */
export interface Candidate {
	readonly id: string;
	readonly kind: string;
	readonly code: string;
	/** The name of a paired node with its id. */
	readonly replaces: string | null;
}

/** A file that comes over LoRaWAN. */
export interface Transfer {
	readonly state: string;
	readonly fragments: number;
	readonly missing: number;
	readonly message: string | null;
}

export interface Status {
	readonly name: string;
	readonly model: string;
	readonly version: string;
	readonly update: "installed" | "rolled-back" | null;
	readonly role: string;
	readonly uptime: number;
	readonly lastRestart: { cause: string; message: string };
	readonly memory: { system: { free: number | null; lowest: number | null } };
	readonly restarting: boolean;
	readonly time: { now: number | null; local: number | null; source: string | null };
	readonly faults: readonly { part: string; message: string }[];
	readonly diagnosis: readonly string[];
	readonly radio: { chip: string | null; sent: number; received: number; resets?: number };
	readonly battery: { millivolts: number; percent: number } | null;
	readonly network: {
		station: string;
		ssid: string;
		hostname: string;
		address: string | null;
		rssi: number | null;
		mqtt: boolean;
		accessPoint: { ssid: string; address: string } | null;
	};
	readonly display: { page: string | null; pages: readonly string[] } | null;
	readonly revisions: { log: number; messages: number };
	readonly lorawan?: {
		state: string;
		region: string;
		obstacle?: string;
		joinAttempts: number;
		devAddr: string;
		dataRate: number;
		fCntUp: number;
		fCntDown: number;
		rssi?: number | null;
		snr?: number | null;
		linkCheck: { margin: number; gateways: number } | null;
		airtimeADay?: number;
		warning?: string | null;
		beacon?: { state: "searching" | "locked" | "coasting" };
		groups?: readonly { address: string; session: object | null }[];
		transfer?: Transfer | null;
	};
	readonly position?: {
		latitude: number;
		longitude: number;
		hdop?: number;
		satellites?: number;
	} | null;
	readonly mesh?: {
		address: string;
		nick: string;
		network: string;
		frequency: number;
		lastReceived: number;
		/** On another network: the frames that were heard, and the nodes with a name. */
		heard?: number;
		known?: number;
		neighbours: number;
		routes: number;
		revision: number;
		relayed: number;
		malformed: number;
	};
	readonly terminal?: {
		frequency: number;
		spreadingFactor: number;
		bandwidth: number;
		range: { loss: number; marginHere: number | null; marginThere: number | null } | null;
	};
	readonly sender?: {
		id: string;
		reading: { imported: number; total?: number } | null;
		protocol: string | null;
		baud: number;
		inverted: boolean;
		asked: boolean;
		step: number;
		linkStep: number;
		liveStep: number | null;
		queued: number;
		read: number;
		damaged: number;
	};
	readonly readings: readonly Reading[];
	readonly output?: boolean;
	readonly card?: { present: boolean; free: number | null };
	readonly direct?: { id: string; rssi: number | null; failures: number; waiting: number };
	readonly pairing?: { id: string; asking: boolean; code: string | null };
	readonly receiver?: {
		stored: number;
		strangers: readonly string[];
		publishingBehind: boolean;
		revision: number;
		pairing: { open: boolean; waiting: Candidate | null };
	};
}

/** One of the page's views. */
export interface View {
	readonly cards: readonly HTMLElement[];
	onStatus?(status: Status): void;
	/** Whether leaving it would lose something that was typed. Settings are never lost that way. */
	hasUnsaved?(): boolean;
	close?(): void;
}

/** What the board finds wrong. */
export function troublesOf({ faults, diagnosis }: Status): string[] {
	return [...faults.map(({ part, message }) => `${part}: ${message}`), ...diagnosis];
}

export function combine(...views: readonly View[]): View {
	return {
		cards: views.flatMap(({ cards }) => cards),
		onStatus(status) {
			for (const view of views) view.onStatus?.(status);
		},
	};
}

/** Returns a function that calls `load` whenever it is given another key than the time before. */
export function onChange(load: () => Promise<void>): (key: unknown) => void {
	let [wanted, loaded]: unknown[] = [];
	let busy = false;
	return async (key) => {
		wanted = key;
		while (!busy && wanted !== loaded) {
			busy = true;
			const loading = wanted;
			try {
				await load();
				loaded = loading;
			} catch {
				// The next status tries again.
				return;
			} finally {
				busy = false;
			}
		}
	};
}

import Instrumentation from "instrumentation";

/** Bytes. The SDK counts them in debug and instrumented builds only; otherwise they are null. */
export interface MemoryUse {
	readonly slots: number | null;
	readonly chunks: number | null;
	readonly systemFree: number | null;
}

type Counter = "XS Slot Heap Used" | "XS Chunk Heap Used" | "System Free Memory";

function read(counter: Counter): number | null {
	const index = Instrumentation.map(counter);
	return index === undefined ? null : (Instrumentation.get(index) ?? null);
}

export function memoryUse(): MemoryUse {
	return {
		slots: read("XS Slot Heap Used"),
		chunks: read("XS Chunk Heap Used"),
		systemFree: read("System Free Memory"),
	};
}

import Instrumentation from "instrumentation";
import { freeHeap, lowestFreeHeap } from "signalbox/esp32/processor";

/** Bytes. The SDK counts the first three in debug and instrumented builds only. */
export interface MemoryUse {
	readonly slots: number | null;
	readonly chunks: number | null;
	readonly systemFree: number | null;
	/** The system's heap: free now, and at its lowest since the start. Null in a simulator. */
	readonly system: { readonly free: number | null; readonly lowest: number | null };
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
		system: { free: freeHeap() ?? null, lowest: lowestFreeHeap() ?? null },
	};
}

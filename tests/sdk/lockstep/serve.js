import { post, take } from "lockstep/link";
import { heap, readMeter, setMeter } from "lockstep/wire";

/** One turn of the event loop for each message from Node. The first starts one of the jobs. */
export function serve(jobs) {
	globalThis.listeners = new Map([[0, jobs]]);
	for (;;) {
		const { id, name, args, isLast, watchesHeap } = take();
		const listener = globalThis.listeners.get(id);
		let failure;
		globalThis.watchesHeap = watchesHeap;
		if (isLast) globalThis.listeners.delete(id);
		const callback = listener?.[name];
		setMeter(0);
		try {
			callback?.apply(listener, args);
		} catch (error) {
			failure = error.stack ?? `${error}`;
		}
		const instructions = readMeter();
		post({ instructions, failure, heap: watchesHeap && heap() });
	}
}

// The routes that only boards in this process have.
import { Board } from "../board";
import { estimateBattery } from "../energy";
import type { Bench } from "./bench";
import { contactPin, findBoard } from "./board-routes";
import { fieldsOf, json, Refusal, type Routes } from "./route";

const MAX_LINE_LENGTH = 1000;

export function accessoryRoutes(bench: Bench): Routes {
	const local = (id: string): Board => {
		const board = findBoard(bench, id);
		if (board instanceof Board) return board;
		throw new Refusal(422, "a board in the SDK's simulator does not have this");
	};
	return {
		"POST /api/boards/:id/serial": ({ id, body }) => {
			if (local(id).circuit?.uarts.accessoryPin === undefined) {
				throw new Refusal(409, "the board reads no meter or GPS receiver now");
			}
			local(id).feedSerial(body);
			return json({});
		},
		"GET /api/boards/:id/console": ({ id }) => json({ text: local(id).console }),
		"POST /api/boards/:id/console": (call) => {
			const { line } = fieldsOf(call);
			if (typeof line !== "string" || line.length > MAX_LINE_LENGTH) {
				throw new Refusal(422, `line must be text of ${MAX_LINE_LENGTH} characters at most`);
			}
			local(call.id).type(`${line}\r`);
			return json({});
		},
		"POST /api/boards/:id/encoder": (call) => {
			const { circuit } = local(call.id);
			const { input } = fieldsOf(call);
			const { encoderA, encoderB, encoderPush } = circuit?.options.accessories.pins ?? {};
			if (input !== "next" && input !== "previous" && input !== "select") {
				throw new Refusal(422, "input must be next, previous or select");
			}
			const needed = input === "select" ? [encoderPush] : [encoderA, encoderB];
			if (needed.includes(undefined)) throw new Refusal(409, "no encoder is wired");
			if (input === "select") circuit?.pressButton(100, encoderPush);
			else circuit?.turnEncoder(input === "next");
			return json({});
		},
		"POST /api/boards/:id/contact": (call) => {
			const board = local(call.id);
			const { open } = fieldsOf(call);
			const pin = contactPin(board);
			if (typeof open !== "boolean") throw new Refusal(422, "open must be true or false");
			if (pin === undefined) throw new Refusal(409, "the board has no contact");
			board.setInput(pin, Number(open));
			return json({});
		},
		"GET /api/boards/:id/battery": ({ id }) =>
			json(estimateBattery(local(id).energy.times(bench.world.time.now))),
		"GET /api/mqtt": () => {
			const { url = null, topics = [] } = bench.broker ?? {};
			return json({ url, topics: Object.fromEntries(topics) });
		},
	};
}

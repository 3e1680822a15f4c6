import { el } from "../dom";
import type { Status } from "./status";

/** The board sends its status at least every two seconds. */
const SILENCE_MS = 8000;
const LIT = 1;
const INVERTED = 2;
const WHITE = 0xffffffff;
const BLACK = 0xff000000;

/** What the board's panels show. It is one element, which moves from view to view. */
export const mirror = el("canvas", {
	class: "mirror",
	role: "img",
	"aria-label": "The board's display",
	width: "128",
	height: "64",
});

function draw(message: Uint8Array): void {
	const [width, , flags] = message;
	const frame = message.subarray(3);
	const image = new ImageData(width, (8 * frame.length) / width);
	const pixels = new Uint32Array(image.data.buffer);
	for (let at = 0; at < pixels.length; at++) {
		const y = Math.floor(at / width);
		const isSet = (frame[(y >> 3) * width + (at % width)] >> (y & 7)) & 1;
		pixels[at] = flags & LIT && isSet !== (flags & INVERTED) >> 1 ? WHITE : BLACK;
	}
	Object.assign(mirror, { width, height: image.height });
	mirror.getContext("2d")?.putImageData(image, 0, 0);
}

/** Follows the board until the connection ends or the page is hidden. */
export function follow(onStatus: (status: Status) => void): Promise<void> {
	return new Promise((resolve) => {
		const socket = new WebSocket(`ws://${location.host}/api/live`);
		const end = (): void => {
			clearTimeout(silence);
			socket.close();
			resolve();
		};
		let silence = setTimeout(end, SILENCE_MS);
		socket.binaryType = "arraybuffer";
		socket.onclose = end;
		socket.onmessage = ({ data }) => {
			clearTimeout(silence);
			silence = setTimeout(end, document.hidden ? 0 : SILENCE_MS);
			if (typeof data === "string") onStatus(JSON.parse(data));
			else draw(new Uint8Array(data));
		};
	});
}

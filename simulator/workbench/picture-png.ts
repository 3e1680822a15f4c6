import { PNG } from "pngjs";
import type { Picture } from "../chips/panel-model";

/** White on black, with each of the panel's pixels `scale` pixels wide. */
export function encodePng({ width, height, pixels }: Picture, scale = 1): Buffer {
	const png = new PNG({ width: width * scale, height: height * scale });
	for (let y = 0; y < png.height; y++) {
		for (let x = 0; x < png.width; x++) {
			const lit = pixels[Math.floor(y / scale) * width + Math.floor(x / scale)];
			png.data.writeUInt32BE(lit ? 0xffffffff : 0x000000ff, 4 * (y * png.width + x));
		}
	}
	return PNG.sync.write(png, { filterType: 0 });
}

export function decodePng(bytes: Buffer): Picture {
	const { width, height, data } = PNG.sync.read(bytes);
	return {
		width,
		height,
		pixels: Uint8Array.from({ length: width * height }, (_, i) => data[4 * i] >> 7),
	};
}

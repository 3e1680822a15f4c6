import { MAX7219 } from "./max7219";
import { PagedOled } from "./paged-oled";
import type { Panel, PanelOptions, PanelShape } from "./panel";
import { SSD1325 } from "./ssd1325";

export interface PanelType extends PanelShape {
	readonly name: string;
	/** The others are on SPI alone. */
	readonly hasI2c: boolean;
}

function type(chip: string, width: number, height: number): PanelType {
	const hasI2c = chip !== "SSD1325" && chip !== "MAX7219";
	return { name: `${chip.toLowerCase()}-${width}x${height}`, chip, width, height, hasI2c };
}

export const PANELS: readonly PanelType[] = Object.freeze(
	[
		type("SSD1306", 128, 64),
		type("SSD1306", 128, 32),
		type("SSD1306", 64, 48),
		type("SH1106", 128, 64),
		type("SH1107", 128, 128),
		type("SSD1325", 128, 64),
		type("MAX7219", 32, 8),
		type("MAX7219", 64, 8),
		type("MAX7219", 128, 8),
	],
	true,
);

export function findPanel(name: string): PanelType {
	const found = PANELS.find((panel) => panel.name === name);
	if (!found) throw new RangeError(`there is no panel called ${name}`);
	return found;
}

export function openPanel(name: string, options: PanelOptions): Panel {
	const shape = findPanel(name);
	if (shape.hasI2c) return new PagedOled(shape, options);
	return shape.chip === "SSD1325" ? new SSD1325(shape, options) : new MAX7219(shape, options);
}

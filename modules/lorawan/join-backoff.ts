const HOUR = 3_600_000;

/**
 * Milliseconds from the start of one Join-Request to the next. LoRaWAN 1.0.4, section 7, allows
 * 36 s on the air in the first hour, 36 s in the next ten and 8.7 s a day after that; the factors
 * leave room for one more frame at SF12 in each period. `jitter`, from 0 to 1, keeps boards that
 * lost power together from retrying together.
 */
export function joinSpacing(elapsed: number, airtime: number, jitter: number): number {
	let factor = 12_100;
	if (elapsed < HOUR) factor = 110;
	else if (elapsed < 11 * HOUR) factor = 1100;
	return airtime * factor * (1 + jitter / 2);
}

export interface Fix {
	readonly latitude: number;
	readonly longitude: number;
	readonly altitude: number;
	/** Without them, the receiver has a clear sky. */
	readonly hdop?: number;
	readonly satellites?: number;
}

export function sentence(...fields: (string | number)[]): string {
	const body = fields.join(",");
	const checksum = Buffer.from(body).reduce((sum, byte) => sum ^ byte, 0);
	return `$${body}*${checksum.toString(16).toUpperCase().padStart(2, "0")}\r\n`;
}

function angle(degrees: number, digits: number, sides: string): string {
	const size = Math.abs(degrees);
	const value = 100 * Math.floor(size) + 60 * (size % 1);
	return `${value.toFixed(5).padStart(digits + 8, "0")},${sides[degrees < 0 ? 1 : 0]}`;
}

/** A receiver's RMC and GGA for one second. */
export function nmea(fix: Fix | undefined, unixTime: number): string {
	if (!fix) return sentence("GPRMC,,V,,,,,,,,,,N") + sentence("GPGGA,,,,,,0,00,99.99,,,,,,");
	const { latitude, longitude, altitude, hdop = 1, satellites = 8 } = fix;
	const [year, month, day, ...clock] = new Date(unixTime).toISOString().slice(2, 19).split(/\D/);
	const time = `${clock.join("")}.00`;
	const place = `${angle(latitude, 2, "NS")},${angle(longitude, 3, "EW")}`;
	const quality = `1,${String(satellites).padStart(2, "0")},${hdop.toFixed(2)}`;
	return (
		sentence("GPRMC", time, "A", place, "0.0", "", day + month + year, "", "", "A") +
		sentence("GPGGA", time, place, quality, altitude.toFixed(1), "M", "39.0", "M", "", "")
	);
}

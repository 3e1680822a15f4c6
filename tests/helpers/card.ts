// A simulated card's files, as their owner would read them.

/** The text of each CSV file, by its path inside our folder. A byte-order mark is kept. */
export function csvFiles(card) {
	return Object.fromEntries(
		[...card.files]
			.filter(([path]) => path.endsWith(".csv"))
			.map(([path, bytes]) => [path.replace(/^signalbox\//, ""), String(Buffer.from(bytes))])
			.sort(),
	);
}

/** The lines below the headings of the files in a folder, oldest file first. */
export function linesIn(files, folder) {
	return Object.entries(files)
		.filter(([path]) => path.startsWith(`${folder}/`))
		.flatMap(([, text]) => text.split("\r\n").slice(1, -1));
}

/** For a board without a slot. */
export const CARD_MODULE = {
	"card.on": true,
	"pins.cardSelect": 13,
	"pins.cardOut": 17,
	"pins.cardClock": 23,
	"pins.cardIn": 22,
};

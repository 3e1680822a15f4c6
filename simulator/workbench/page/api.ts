export async function get<T>(path: string): Promise<T> {
	return (await fetch(path)).json();
}

/** Throws the workbench's reason if it refuses. */
export async function post(path: string, body: object = {}): Promise<void> {
	const response = await fetch(path, { method: "POST", body: JSON.stringify(body) });
	if (!response.ok) throw new Error((await response.json()).error);
}

/** A card that stays in the page while its subject is refreshed. */
export interface Card<T> {
	readonly element: HTMLElement;
	refresh(subject: T): void;
}

/** Returns a function that keeps one card in `parent` for each subject. */
export function cardList<T>(
	parent: HTMLElement,
	keyOf: (subject: T) => string,
	create: (subject: T) => Card<T>,
): (subjects: readonly T[]) => void {
	const cards = new Map<string, Card<T>>();
	return (subjects) => {
		for (const [key, card] of cards) {
			if (subjects.some((subject) => keyOf(subject) === key)) continue;
			card.element.remove();
			cards.delete(key);
		}
		for (const subject of subjects) {
			const card = cards.get(keyOf(subject)) ?? create(subject);
			if (!card.element.isConnected) parent.append(card.element);
			cards.set(keyOf(subject), card);
			card.refresh(subject);
		}
	};
}

// Which of a chat's messages this browser has shown. Their ids grow, also over a restart.

const KEY = "lastRead";

let remembered = 0;

export function lastRead(): number {
	try {
		return Number(localStorage.getItem(KEY));
	} catch {
		// A phone's window for captive portals may have no storage.
		return remembered;
	}
}

export function markRead(id: number): void {
	remembered = id;
	try {
		localStorage.setItem(KEY, `${id}`);
	} catch {
		// It then lasts until the page is closed.
	}
}

export function hasUnread(lastReceived = 0): boolean {
	// A factory reset starts the ids anew.
	if (lastReceived > 0 && lastReceived < lastRead()) markRead(0);
	return lastReceived > lastRead();
}

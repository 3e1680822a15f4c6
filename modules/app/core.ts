import type { Boards, Part, Services } from "signalbox/roles/role";
import type { Signal } from "signalbox/system/signal";
import type { Auth } from "signalbox/web/auth";
import type { RoleRunner } from "./role-runner";

/** The services and the role: what the display, the web server and the console are built on. */
export interface Core extends Services {
	readonly roles: RoleRunner;
	readonly auth: Auth;
	/** The owner has used the button, the page or the console. */
	readonly used: Signal;
	/** Missing in safe mode and in sleep. */
	boards?: Boards;
	/** Missing in safe mode, and unless the owner wants a card. */
	card?: Part & { readonly isBusy: boolean };
}

export function partsOf({ roles: { running }, boards, card }: Core): Part[] {
	return [running, running.link, boards, card].filter((part) => part !== undefined);
}

import type { ApiError } from "./api";
import { logIn } from "./login";
import { settingsForms } from "./settings";
import { logCard, refreshStatus, showFaults, statusCards } from "./status";

const REFRESH_MS = 2000;

async function run(main: HTMLElement): Promise<void> {
	let forms: HTMLElement[] | undefined;
	for (;;) {
		try {
			if (!document.hidden || !forms) await refreshStatus();
			// The forms are kept over a new log-in, with whatever was typed into them.
			forms ??= await settingsForms();
			if (!forms[0].isConnected) main.replaceChildren(...statusCards, ...forms, logCard);
		} catch (error) {
			if ((error as ApiError).status === 401) {
				await logIn(main);
				continue;
			}
			showFaults([(error as ApiError).message]);
			if (!statusCards[0].isConnected) main.replaceChildren(statusCards[0]);
		}
		await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
	}
}

run(document.querySelector("main") as HTMLElement);

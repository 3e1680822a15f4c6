import { counted } from "signalbox/system/text";
import type { Core } from "./core";

const LOW_BATTERY_PERCENT = 15;

/** What seems to be wrong, and what to try, in plain words. */
export function diagnose(
	{ life, roles, network, battery }: Core,
	{ station, ssid } = network.status,
): string[] {
	const { resets = 0, lostInterrupts = 0 } = roles.radio?.health ?? {};
	const findings = [
		life.mode === "safe" &&
			`The board crashed ${life.crashes} times in a row, so only this page runs: undo your last change, then restart.`,
		roles.running.diagnosis(),
		station === "wrong-password" && `“${ssid}” refuses the password: enter it again.`,
		station === "not-found" &&
			`“${ssid}” cannot be reached: check the name, and that it offers 2.4 GHz.`,
		resets > 0 && `The radio needed ${counted(resets, "reset")}: check the supply and the antenna.`,
		lostInterrupts > 2 && "The radio's interrupts do not arrive: check the wire from DIO0 or DIO1.",
		(battery.read()?.percent ?? 100) < LOW_BATTERY_PERCENT && "The battery is nearly empty.",
	];
	return findings.filter((finding) => typeof finding === "string");
}

import { peerTuning } from "signalbox/links/peer-link";
import { LATENESS_MS } from "signalbox/lorawan/exchange";
import { DEFAULT_RADIO_SETTINGS, MAX_CARRIER_MS, type Radio } from "signalbox/radio/radio";
import { sameBytes } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { randomBytes } from "signalbox/system/entropy";
import { describeError } from "signalbox/system/errors";
import { Folder } from "signalbox/system/files";
import type { Output, Terminal } from "signalbox/system/terminal";
import type { App } from "./app";

const NAME = "selftest";
const TIMER_SAMPLES = 100;
const TIMER_MS = 10;

function report(terminal: Terminal, part: string, ok: boolean, detail: string): void {
	terminal.print(`${ok ? "ok  " : "FAIL"} ${part}: ${detail}`);
}

/** Sends nothing. The role pauses while the radio is looked at. */
export function selfTest(app: App, terminal: Terminal): Output {
	const { roles, faults, panel } = app;
	if (roles.isStopped) return "Error: the radio is in use, or the board is in safe mode";
	const panels = panel?.monitor?.screen.panels ?? [];
	for (const each of panels) each.setUpAgain();
	testStorage(app, terminal);

	const finish = (): void =>
		testTimers(app, terminal, () => {
			for (const { chip, isReady } of panels) {
				report(
					terminal,
					"display",
					isReady,
					isReady
						? `the ${chip} took a whole picture`
						: `the ${chip} does not answer: check SDA, SCL, reset and Vext`,
				);
			}
			if (panels.length === 0)
				report(terminal, "display", false, faults.of("display") ?? "it is not running");
			terminal.print("Done.");
		});
	if (roles.radio) testRadio(app, roles.radio, terminal, finish);
	else {
		report(terminal, "radio", false, `${faults.of("radio")}: check SCK, MISO, MOSI, CS and reset`);
		finish();
	}
	return undefined;
}

function testStorage({ store }: App, terminal: Terminal): void {
	const bytes = randomBytes(32);
	const test = (part: string, roundTrip: () => Uint8Array): void => {
		try {
			const same = sameBytes(bytes, roundTrip());
			report(
				terminal,
				part,
				same,
				same ? "written and read back" : "what was read is not what was written",
			);
		} catch (error) {
			report(terminal, part, false, describeError(error));
		}
	};
	test("settings storage", () => {
		store.write(NAME, bytes);
		const read = new Uint8Array(store.read(NAME) as ArrayBuffer);
		store.delete(NAME);
		return read;
	});
	test("file storage", () => {
		const folder = new Folder(NAME);
		folder.write(NAME, 0, bytes);
		const read = folder.read(NAME, 0, bytes.length);
		folder.delete(NAME);
		return read;
	});
}

/** Activity detection ends with an interrupt, so it tests that wire without sending. */
function testRadio({ roles }: App, radio: Radio, terminal: Terminal, onDone: () => void): void {
	const before = radio.health;
	const verdict = new Alarm(() => {
		const { resets, lostInterrupts } = radio.health;
		const { chip } = radio.traits;
		if (resets > before.resets)
			report(
				terminal,
				"radio",
				false,
				`the ${chip} had to be reset: check its supply and its oscillator`,
			);
		else if (lostInterrupts > before.lostInterrupts)
			report(
				terminal,
				"radio",
				false,
				`the ${chip} works, but its interrupt does not arrive: check DIO0 or DIO1`,
			);
		else report(terminal, "radio", true, `the ${chip} answers and interrupts`);
		roles.resume();
		onDone();
	});
	roles.stop();
	radio.configure({ ...DEFAULT_RADIO_SETTINGS, frequency: 433_175_000 });
	radio.detectActivity(() => {});
	verdict.set(500);
}

function testTimers({ clock }: App, terminal: Terminal, onDone: () => void): void {
	let [left, worst, due] = [TIMER_SAMPLES, 0, clock.now() + TIMER_MS];
	const alarm = new Alarm(() => {
		worst = Math.max(worst, clock.now() - due);
		due = clock.now() + TIMER_MS;
		if (--left > 0) return alarm.set(TIMER_MS);
		report(
			terminal,
			"timers",
			worst <= LATENESS_MS,
			`at worst ${worst} ms late; the receive windows allow ${LATENESS_MS}`,
		);
		onDone();
	});
	alarm.set(TIMER_MS);
}

export function sendCarrier(app: App, argument: string, terminal: Terminal): Output {
	const { roles, airtime } = app;
	const duration = 1000 * Number(argument);
	if (!(Number.isInteger(duration) && duration >= 1000 && duration <= MAX_CARRIER_MS)) {
		return `Error: give the seconds, from 1 to ${MAX_CARRIER_MS / 1000}`;
	}
	const tuning = peerTuning(app, roles.radio, {});
	if (typeof tuning === "string") return `Error: ${tuning}`;
	const { radio, band, settings } = tuning;
	if (roles.isStopped || airtime.waitFor(band, duration) > 0)
		return "Error: the radio is in use, or the duty cycle does not allow it now";
	airtime.record(band, duration);
	roles.stop();
	radio.configure(settings);
	radio.sendCarrier(duration, () => {
		roles.resume();
		terminal.print("The carrier is off.");
	});
	return `Sending ${settings.power} dBm on ${settings.frequency / 1e6} MHz.`;
}

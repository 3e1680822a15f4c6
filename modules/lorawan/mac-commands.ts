// What the network's commands do: LoRaWAN 1.0.4 and 1.1, sections 5 and 12.

import { adaptToChannels, applyLinkAdr } from "./adr";
import { MAX_DYNAMIC_CHANNELS, setChannel } from "./channels";
import { toUnixTime } from "./gps-time";
import type { DownlinkCommand, DownlinkName, UplinkCommand, UplinkName } from "./mac-codec";
import type { LinkCheck, LoRaWanOptions } from "./options";
import {
	bandOf,
	isClassBFrequency,
	isDownlinkFrequency,
	isDownlinkRate,
	KEEP_DATA_RATE,
} from "./region";
import type { Session } from "./session";

export interface ForcedRejoin {
	readonly type: number;
	readonly dataRate: number;
	readonly retries: number;
	/** Milliseconds between them, before the random part. */
	readonly period: number;
}

/** The commands change `session`, which is a draft, and leave the rest of their outcome here. */
export interface MacContext {
	readonly options: LoRaWanOptions;
	readonly session: Session;
	readonly snr: number;
	/** In the order of the requests. */
	readonly answers: UplinkCommand[];
	linkCheck?: LinkCheck;
	/** Unix ms at the end of the uplink. */
	time?: number;
	forcedRejoin?: ForcedRejoin;
}

/** Undefined for a command that is not answered. */
type Answer = UplinkCommand | undefined;
type Handler<Name extends DownlinkName> = (
	command: DownlinkCommand<Name>,
	context: MacContext,
) => Answer;

export const DeviceClass = Object.freeze({ a: 0, c: 2 });

const EIRP_CODES = Object.freeze([8, 10, 12, 13, 14, 16, 18, 20, 21, 24, 26, 27, 29, 30, 33, 36]);
const FREQUENCY_STEP = 100;
const EXTERNAL_POWER = 0;
const UNKNOWN_BATTERY = 255;

/** A session of LoRaWAN 1.0 does not know these. */
const SINCE_1_1 = Object.freeze<DownlinkName[]>([
	"ResetConf",
	"RekeyConf",
	"ADRParamSetupReq",
	"ForceRejoinReq",
	"RejoinParamSetupReq",
	"DeviceModeConf",
]);

/** These answers are repeated until a class A downlink comes. */
const STICKY = Object.freeze<UplinkName[]>([
	"RXParamSetupAns",
	"RXTimingSetupAns",
	"TXParamSetupAns",
	"DlChannelAns",
	"PingSlotChannelAns",
]);

const HANDLERS = Object.freeze<{ [Name in Exclude<DownlinkName, "LinkADRReq">]: Handler<Name> }>({
	ResetConf: confirmSession,
	RekeyConf: confirmSession,

	LinkCheckAns({ margin, gateways }, context): undefined {
		context.linkCheck = { margin, gateways };
	},

	DutyCycleReq({ maxDutyCycle }, { session }) {
		session.dutyExponent = maxDutyCycle;
		return { name: "DutyCycleAns" };
	},

	RXParamSetupReq({ rx1Offset, rx2DataRate: asked, frequency }, { session, options: { region } }) {
		const rx2DataRate = asked === KEEP_DATA_RATE ? session.rx2DataRate : asked;
		const rx2Frequency = FREQUENCY_STEP * frequency;
		const frequencyOk = isDownlinkFrequency(region, rx2Frequency);
		const dataRateOk = isDownlinkRate(region, rx2DataRate);
		const offsetOk = rx1Offset < region.rx1.offsets.length;
		if (frequencyOk && dataRateOk && offsetOk)
			Object.assign(session, { rx1Offset, rx2DataRate, rx2Frequency });
		return { name: "RXParamSetupAns", frequencyOk, dataRateOk, offsetOk };
	},

	DevStatusReq(_, { options, snr }) {
		const charge = options.battery?.();
		let battery = charge === "external" ? EXTERNAL_POWER : UNKNOWN_BATTERY;
		if (typeof charge === "number")
			battery = 1 + Math.round(2.53 * Math.min(100, Math.max(0, charge)));
		return { name: "DevStatusAns", battery, snr: Math.min(31, Math.max(-32, Math.round(snr))) };
	},

	NewChannelReq(command, { session, options: { region } }) {
		if (region.channels.kind === "fixed") return undefined;
		const { chIndex, minDataRate: min, maxDataRate: max } = command;
		const frequency = FREQUENCY_STEP * command.frequency;
		if (chIndex < region.channels.defaults.length || chIndex >= MAX_DYNAMIC_CHANNELS)
			return { name: "NewChannelAns", frequencyOk: false, dataRatesOk: false };
		const frequencyOk = frequency === 0 || bandOf(region, frequency) !== undefined;
		const dataRatesOk =
			frequency === 0 || (min <= max && Boolean(region.dataRates[min] && region.dataRates[max]));
		if (frequencyOk && dataRatesOk)
			setChannel(session, chIndex, frequency ? [frequency, min, max, frequency] : null);
		return { name: "NewChannelAns", frequencyOk, dataRatesOk };
	},

	RXTimingSetupReq({ delay }, { session }) {
		session.rx1Delay = Math.max(1, delay) * 1000;
		return { name: "RXTimingSetupAns" };
	},

	TXParamSetupReq({ maxEirp, uplinkDwell, downlinkDwell }, { session, options }) {
		if (options.region.dwellTime !== "negotiated") return undefined;
		Object.assign(session, { maxEirp: EIRP_CODES[maxEirp], uplinkDwell, downlinkDwell });
		return { name: "TXParamSetupAns" };
	},

	DlChannelReq(command, { session, options: { region } }) {
		if (region.channels.kind === "fixed") return undefined;
		const frequency = FREQUENCY_STEP * command.frequency;
		const channel = session.channels[command.chIndex];
		const frequencyOk = isDownlinkFrequency(region, frequency);
		if (channel && frequencyOk) {
			const [uplink, min, max] = channel;
			session.channels = session.channels.with(command.chIndex, [uplink, min, max, frequency]);
		}
		return { name: "DlChannelAns", frequencyOk, channelExists: Boolean(channel) };
	},

	ADRParamSetupReq({ limitExponent, delayExponent }, { session }) {
		session.adrAckLimit = 1 << limitExponent;
		session.adrAckDelay = 1 << delayExponent;
		return { name: "ADRParamSetupAns" };
	},

	DeviceTimeAns({ seconds, fraction }, context): undefined {
		context.time = toUnixTime(Math.round(1000 * (seconds + fraction / 256)));
	},

	ForceRejoinReq({ rejoinType, dataRate, maxRetries, period }, context): undefined {
		if (rejoinType > 2) return;
		const type = rejoinType === 2 ? 2 : 0;
		context.forcedRejoin = { type, dataRate, retries: maxRetries, period: 32_000 << period };
	},

	RejoinParamSetupReq({ maxTimeN, maxCountN }, { session }) {
		session.rejoinAfterMs = 1000 * 2 ** (maxTimeN + 10);
		session.rejoinAfterUplinks = 2 ** (maxCountN + 4);
		return { name: "RejoinParamSetupAns", timeOk: true };
	},

	PingSlotInfoAns(_, { session, options }): undefined {
		session.classB = { ...session.classB, periodicity: options.pingPeriodicity };
	},

	PingSlotChannelReq({ frequency, dataRate }, { session, options: { region } }) {
		const pingFrequency = FREQUENCY_STEP * frequency;
		const keepsRate = dataRate === KEEP_DATA_RATE;
		const pingDataRate = keepsRate ? session.classB?.pingDataRate : dataRate;
		const frequencyOk = isClassBFrequency(region, pingFrequency);
		const dataRateOk = keepsRate || isDownlinkRate(region, dataRate);
		if (frequencyOk && dataRateOk)
			session.classB = { ...session.classB, pingFrequency, pingDataRate };
		return { name: "PingSlotChannelAns", frequencyOk, dataRateOk };
	},

	BeaconFreqReq({ frequency }, { session, options: { region } }) {
		const beaconFrequency = FREQUENCY_STEP * frequency;
		const frequencyOk = isClassBFrequency(region, beaconFrequency);
		if (frequencyOk) session.classB = { ...session.classB, beaconFrequency };
		return { name: "BeaconFreqAns", frequencyOk };
	},

	DeviceModeConf({ deviceClass }, { session }): undefined {
		session.classC = deviceClass === DeviceClass.c;
	},
});

function confirmSession({ minor }: { minor: number }, { session }: MacContext): undefined {
	if (minor === 1) session.confirmed = true;
}

/** A command that the session's version does not know ends the list, as any unknown one does. */
export function applyCommands(commands: readonly DownlinkCommand[], context: MacContext): void {
	const { session, options, answers } = context;
	let block: DownlinkCommand<"LinkADRReq">[] = [];
	for (let at = 0; at < commands.length; at++) {
		const command = commands[at];
		if (session.minor === 0 && SINCE_1_1.includes(command.name)) break;
		if (command.name === "LinkADRReq") {
			block.push(command);
			if (commands[at + 1]?.name === "LinkADRReq") continue;
			const answer = applyLinkAdr(block, session, options);
			// LoRaWAN 1.1 answers a block once, and 1.0 each command in it.
			answers.push(...(session.minor ? [answer] : block.map(() => answer)));
			block = [];
			continue;
		}
		const answer = (HANDLERS[command.name] as Handler<DownlinkName>)(command, context);
		if (!answer) continue;
		answers.push(answer);
		if (STICKY.includes(answer.name)) session.sticky = [...session.sticky, answer];
	}
	adaptToChannels(session, options);
}

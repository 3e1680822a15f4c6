// MAC commands as values and as bytes: LoRaWAN 1.0.4 and 1.1, sections 5 and 12.

/** The widths of a payload's fields, from its least significant bit on. Unused bits at the end are left out. */
type Bits = Readonly<Record<string, number>>;

interface Layout<B extends Bits = Bits> {
	readonly cid: number;
	readonly bits: B;
	/** In bytes, with the CID. */
	readonly length: number;
}

type Layouts = Readonly<Record<string, Layout>>;

/** A command's name and its fields. A field of one bit is a boolean. */
type CommandOf<L extends Layouts, Name extends keyof L> = Name extends unknown
	? { readonly name: Name } & {
			readonly [Field in keyof L[Name]["bits"]]: L[Name]["bits"][Field] extends 1
				? boolean
				: number;
		}
	: never;

function layout<const B extends Bits>(cid: number, bits: B): Layout<B> {
	const total = Object.values(bits).reduce((sum, width) => sum + width, 0);
	return { cid, bits, length: 1 + Math.ceil(total / 8) };
}

// Frequencies are in steps of 100 Hz.
// biome-ignore format: a table
const DOWNLINK = Object.freeze({
	ResetConf: layout(0x01, { minor: 4 }),
	LinkCheckAns: layout(0x02, { margin: 8, gateways: 8 }),
	LinkADRReq: layout(0x03, { txPower: 4, dataRate: 4, chMask: 16, nbTrans: 4, chMaskCntl: 3 }),
	DutyCycleReq: layout(0x04, { maxDutyCycle: 4 }),
	RXParamSetupReq: layout(0x05, { rx2DataRate: 4, rx1Offset: 3, rfu: 1, frequency: 24 }),
	DevStatusReq: layout(0x06, {}),
	NewChannelReq: layout(0x07, { chIndex: 8, frequency: 24, minDataRate: 4, maxDataRate: 4 }),
	RXTimingSetupReq: layout(0x08, { delay: 4 }),
	TXParamSetupReq: layout(0x09, { maxEirp: 4, uplinkDwell: 1, downlinkDwell: 1 }),
	DlChannelReq: layout(0x0a, { chIndex: 8, frequency: 24 }),
	RekeyConf: layout(0x0b, { minor: 4 }),
	ADRParamSetupReq: layout(0x0c, { delayExponent: 4, limitExponent: 4 }),
	DeviceTimeAns: layout(0x0d, { seconds: 32, fraction: 8 }),
	ForceRejoinReq: layout(0x0e, { dataRate: 4, rejoinType: 3, rfu: 1, maxRetries: 3, period: 3 }),
	RejoinParamSetupReq: layout(0x0f, { maxCountN: 4, maxTimeN: 4 }),
	PingSlotInfoAns: layout(0x10, {}),
	PingSlotChannelReq: layout(0x11, { frequency: 24, dataRate: 4 }),
	BeaconFreqReq: layout(0x13, { frequency: 24 }),
	DeviceModeConf: layout(0x20, { deviceClass: 8 }),
}, true);

// biome-ignore format: a table
const UPLINK = Object.freeze({
	ResetInd: layout(0x01, { minor: 4 }),
	LinkCheckReq: layout(0x02, {}),
	LinkADRAns: layout(0x03, { maskOk: 1, dataRateOk: 1, powerOk: 1 }),
	DutyCycleAns: layout(0x04, {}),
	RXParamSetupAns: layout(0x05, { frequencyOk: 1, dataRateOk: 1, offsetOk: 1 }),
	DevStatusAns: layout(0x06, { battery: 8, snr: 6 }),
	NewChannelAns: layout(0x07, { frequencyOk: 1, dataRatesOk: 1 }),
	RXTimingSetupAns: layout(0x08, {}),
	TXParamSetupAns: layout(0x09, {}),
	DlChannelAns: layout(0x0a, { frequencyOk: 1, channelExists: 1 }),
	RekeyInd: layout(0x0b, { minor: 4 }),
	ADRParamSetupAns: layout(0x0c, {}),
	DeviceTimeReq: layout(0x0d, {}),
	RejoinParamSetupAns: layout(0x0f, { timeOk: 1 }),
	PingSlotInfoReq: layout(0x10, { periodicity: 3 }),
	PingSlotChannelAns: layout(0x11, { frequencyOk: 1, dataRateOk: 1 }),
	BeaconFreqAns: layout(0x13, { frequencyOk: 1 }),
	DeviceModeInd: layout(0x20, { deviceClass: 8 }),
}, true);

export type DownlinkName = keyof typeof DOWNLINK;
export type UplinkName = keyof typeof UPLINK;
export type DownlinkCommand<Name extends DownlinkName = DownlinkName> = CommandOf<
	typeof DOWNLINK,
	Name
>;
export type UplinkCommand<Name extends UplinkName = UplinkName> = CommandOf<typeof UPLINK, Name>;

/** An unknown or cut-off command ends the list, since nothing says where the next one starts. */
export function decodeDownlink(bytes: Uint8Array): DownlinkCommand[] {
	return decode(DOWNLINK, bytes) as DownlinkCommand[];
}

export function encodeUplink(commands: readonly UplinkCommand[]): Uint8Array {
	const bytes: number[] = [];
	for (const command of commands) {
		const { cid, bits, length }: Layout = UPLINK[command.name];
		let [payload, place] = [0, 0];
		for (const field in bits) {
			const value = Number((command as Record<string, unknown>)[field]);
			payload |= (value & ((1 << bits[field]) - 1)) << place;
			place += bits[field];
		}
		bytes.push(cid);
		for (let at = 1; at < length; at++, payload >>= 8) bytes.push(payload & 0xff);
	}
	return new Uint8Array(bytes);
}

export function uplinkLength({ name }: UplinkCommand): number {
	return UPLINK[name].length;
}

/** In flash and over a deep sleep, each command is kept as the hex of its bytes. */
export function toStored(commands: readonly UplinkCommand[]): string[] {
	return commands.map((command) => encodeUplink([command]).toHex());
}

export function fromStored(stored: readonly string[]): UplinkCommand[] {
	return decode(UPLINK, Uint8Array.fromHex(stored.join(""))) as UplinkCommand[];
}

function decode(layouts: Layouts, bytes: Uint8Array): object[] {
	const commands: object[] = [];
	let at = 0;
	while (at < bytes.length) {
		const name = nameOf(layouts, bytes[at]);
		if (!name || at + layouts[name].length > bytes.length) break;
		const { bits, length } = layouts[name];
		// The longest payload has 40 bits, too many for the bitwise operators.
		let payload = bytes
			.subarray(at + 1, at + length)
			.reduceRight((sum, byte) => 256 * sum + byte, 0);
		const command: Record<string, unknown> = { name };
		for (const field in bits) {
			const range = 2 ** bits[field];
			command[field] = range === 2 ? payload % 2 === 1 : payload % range;
			payload = Math.floor(payload / range);
		}
		commands.push(command);
		at += length;
	}
	return commands;
}

function nameOf(layouts: Layouts, cid: number): string | undefined {
	for (const name in layouts) if (layouts[name].cid === cid) return name;
	return undefined;
}

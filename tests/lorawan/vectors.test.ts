import assert from "node:assert/strict";
import { test } from "node:test";
import { buildDownlink, openUplink } from "../../simulator/network/frames";
import { loraPacket } from "../../simulator/network/lora-packet";
import { Random } from "../../simulator/random";
import { NEEDS_REFERENCE, reference } from "../helpers/reference";
import { modulesOn } from "../helpers/rig";

const { FrameCodec, JoinCodec } = modulesOn(`
	export * from "signalbox/lorawan/data-frames";
	export * from "signalbox/lorawan/join-frames";`);
const bytes = (hex) => Uint8Array.fromHex(hex);

function vectors(kind) {
	const found = reference("lorawan-vectors.json").vectors.filter((vector) => vector.kind === kind);
	assert.ok(found.length > 0);
	return found;
}

function codecFor(devAddr, keys) {
	const { appSKey, nwkSKey, fNwkSIntKey = nwkSKey ?? appSKey, sNwkSIntKey, nwkSEncKey } = keys;
	const minor = Number(Boolean(sNwkSIntKey));
	return new FrameCodec({
		devAddr: Number(`0x${devAddr}`),
		minor,
		keys: { appSKey, fNwkSIntKey, sNwkSIntKey, nwkSEncKey },
	});
}

test("Join-Requests match the reference", NEEDS_REFERENCE, () => {
	for (const { keys, fields, hex } of vectors("joinRequest")) {
		assert.equal(
			new JoinCodec({ ...fields, ...keys }).encodeJoinRequest(fields.devNonce).toHex(),
			hex,
		);
	}
});

test("LoRaWAN 1.0 Join-Accepts match the reference", NEEDS_REFERENCE, () => {
	for (const { keys, fields, hex } of vectors("joinAccept").filter(
		({ version }) => version === "1.0",
	)) {
		const codec = new JoinCodec({ appKey: keys.encryptionKey, joinEui: "00".repeat(8) });
		const { joinNonce, devAddr, rx1Offset, rx2DataRate, rxDelay } = codec.decodeJoinAccept(
			bytes(hex),
			{ type: 0xff, nonce: 0 },
		);
		assert.deepEqual(
			[joinNonce, devAddr, rx1Offset, rx2DataRate, rxDelay],
			[
				fields.joinNonce,
				Number(`0x${fields.devAddr}`),
				fields.rx1DrOffset,
				fields.rx2Dr,
				fields.rxDelay,
			],
		);
	}
});

test("session and join-server keys match the reference", NEEDS_REFERENCE, () => {
	for (const { keys, fields, expected, version } of vectors("sessionKeys")) {
		const accept = {
			minor: Number(version === "1.1"),
			joinNonce: fields.joinNonce,
			netId: Number(`0x${fields.netId}`),
		};
		const derived = new JoinCodec({ ...fields, ...keys }).sessionKeys(accept, fields.devNonce);
		for (const name in expected)
			assert.equal(derived[name] ?? derived.fNwkSIntKey, expected[name], name);
	}
	for (const { keys, fields, expected } of vectors("jsKeys")) {
		const codec = new JoinCodec({ ...fields, ...keys });
		for (const kind of ["jsInt", "jsEnc"])
			assert.equal(codec.joinServerKey(kind).toHex(), expected[`${kind}Key`]);
	}
});

test("data frames match the reference", NEEDS_REFERENCE, () => {
	for (const { name, keys, fields, hex } of vectors("data")) {
		const {
			adr,
			adrAckReq,
			ack,
			fPending,
			fCnt,
			confFCnt = 0,
			txDr: dataRate,
			txCh: channel,
		} = fields;
		const codec = codecFor(fields.devAddr, keys);
		const frame = {
			confirmed: fields.mType.startsWith("Confirmed"),
			flags: (adr << 7) | (adrAckReq << 6) | (ack << 5) | (fPending << 4),
			fCnt,
			options: bytes(fields.fOpts),
			port: fields.fPort ?? undefined,
			payload: bytes(fields.payload),
		};
		if (fields.mType.endsWith("Up"))
			assert.equal(codec.encodeUplink(frame, { confFCnt, dataRate, channel }).toHex(), hex, name);
		else
			assert.deepEqual(
				codec.decodeDownlink(bytes(hex), { nFCntDown: fCnt, aFCntDown: fCnt }, confFCnt),
				frame,
				name,
			);
	}
});

test("random frames agree with lora-packet, and no damaged one is taken", () => {
	const random = new Random("codec");
	const hex = (length) => random.bytes(length).toString("hex");
	for (let round = 0; round < 400; round++) {
		const keys = {
			appSKey: hex(16),
			nwkSKey: hex(16),
			...(round % 2 && { sNwkSIntKey: hex(16), nwkSEncKey: hex(16) }),
		};
		const [fCnt, confFCnt, port] = [
			random.below(2 ** 32),
			random.below(2 ** 16),
			1 + random.below(223),
		];
		const session = {
			...keys,
			devAddr: hex(4),
			fCntDown: [fCnt, fCnt],
			lastConfirmedDown: confFCnt,
		};
		const content = { hex: hex(1 + random.below(200)), mac: hex(random.below(16)) };
		const context = { confFCnt, fCnt, dataRate: random.below(8), channel: random.below(72) };
		const codec = codecFor(session.devAddr, keys);
		const frame = {
			confirmed: round % 3 === 0,
			flags: 0x20,
			fCnt,
			port,
			options: bytes(content.mac),
			payload: bytes(content.hex),
		};
		const uplink = loraPacket.fromWire(Buffer.from(codec.encodeUplink(frame, context)));
		assert.deepEqual(openUplink(uplink, session, context), content);

		const wire = new Uint8Array(
			buildDownlink(
				session,
				{ ...content, port, confirmed: frame.confirmed },
				{ acknowledges: confFCnt },
			),
		);
		const next = Math.max(0, fCnt - random.below(60_000));
		const decode = (received) =>
			codec.decodeDownlink(received, { nFCntDown: next, aFCntDown: next }, confFCnt);
		assert.deepEqual(decode(wire), frame);
		assert.equal(decode(wire.subarray(0, random.below(wire.length))), undefined);
		wire[random.below(wire.length)] ^= 1 << random.below(8);
		assert.equal(decode(wire), undefined);
	}
});

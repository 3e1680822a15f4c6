import assert from "node:assert/strict";
import { test } from "node:test";
import { NEEDS_REFERENCE, reference } from "../helpers/reference";
import { modulesOn } from "../helpers/rig";

const codec = modulesOn(`
	export * from "signalbox/lorawan/crypto";
	export * from "signalbox/lorawan/data-frames";
	export * from "signalbox/lorawan/join-frames";`);
const bytes = (hex) => Uint8Array.fromHex(hex);
const key = (hex) => new codec.Key(bytes(hex));

function vectors(kind) {
	const all = reference("lorawan-vectors.json").vectors;
	const found = all.filter((vector) => vector.kind === kind && vector.version !== "1.1");
	assert.ok(found.length > 0);
	return found;
}

test("Join-Requests match the reference", NEEDS_REFERENCE, () => {
	for (const { keys, fields, hex } of vectors("joinRequest")) {
		const { joinEui, devEui, devNonce } = fields;
		const frame = codec.encodeJoinRequest(
			key(keys.appKey),
			bytes(joinEui),
			bytes(devEui),
			devNonce,
		);
		assert.equal(frame.toHex(), hex);
	}
});

test("Join-Accepts match the reference", NEEDS_REFERENCE, () => {
	for (const { keys, fields, hex } of vectors("joinAccept")) {
		const accept = codec.decodeJoinAccept(key(keys.encryptionKey), bytes(hex));
		assert.deepEqual(
			[accept.joinNonce, accept.devAddr, accept.rx1Offset, accept.rx2DataRate, accept.rxDelay],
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

test("session keys match the reference", NEEDS_REFERENCE, () => {
	for (const { keys, fields, expected } of vectors("sessionKeys")) {
		const accept = { joinNonce: fields.joinNonce, netId: Number(`0x${fields.netId}`) };
		const derived = codec.deriveSessionKeys(key(keys.appKey), accept, fields.devNonce);
		assert.deepEqual(
			{ nwkSKey: derived.nwkSKey.toHex(), appSKey: derived.appSKey.toHex() },
			expected,
		);
	}
});

test("data frames match the reference", NEEDS_REFERENCE, () => {
	for (const { name, keys, fields, hex } of vectors("data")) {
		const session = {
			devAddr: Number(`0x${fields.devAddr}`),
			network: key(keys.nwkSKey),
			application: key(keys.appSKey),
		};
		const { adr, adrAckReq, ack, fPending } = fields;
		const frame = {
			confirmed: fields.mType.startsWith("Confirmed"),
			flags: (adr << 7) | (adrAckReq << 6) | (ack << 5) | (fPending << 4),
			fCnt: fields.fCnt,
			options: bytes(fields.fOpts),
			port: fields.fPort ?? undefined,
			payload: bytes(fields.payload),
		};
		if (fields.mType.endsWith("Up"))
			assert.equal(codec.encodeUplink(session, frame).toHex(), hex, name);
		else assert.deepEqual(codec.decodeDownlink(session, frame.fCnt, bytes(hex)), frame, name);
	}
});

import { PeerField } from "signalbox/links/peer-link";
import { MESHCORE_PRESETS } from "signalbox/mesh/clients/meshcore";
import { MESHTASTIC_PRESETS } from "signalbox/mesh/clients/meshtastic";
import {
	booleanField,
	choiceField,
	hexDigits,
	hexField,
	integerField,
	textField,
} from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import { hasControls } from "signalbox/system/text";

const MAX_NICK_BYTES = 24;
const OWN = Object.freeze({ "mesh.network": ["signalbox"] }, true);
const OTHERS = Object.freeze({ "mesh.network": ["meshtastic", "meshcore"] }, true);

export function checkNick(nick: string): string | undefined {
	if (nick.length > MAX_NICK_BYTES) return `may hold ${MAX_NICK_BYTES} bytes`;
	return /[<>]/.test(nick) || hasControls(nick)
		? "must not hold < or > or control characters"
		: undefined;
}

/** Undefined unless the text is a latitude and a longitude. */
export function parsePosition(text: string): [number, number] | undefined {
	const [, north, east] = /^\s*(-?\d+\.?\d*)[\s,;]+(-?\d+\.?\d*)\s*$/.exec(text) ?? [];
	return Math.abs(Number(north)) <= 90 && Math.abs(Number(east)) <= 180
		? [Number(north), Number(east)]
		: undefined;
}

/** Undefined unless it is 16 or 32 bytes: in hex, or in base64 as Meshtastic's apps show it. */
export function parseChannelKey(text: string): Uint8Array | undefined {
	const hex = hexDigits(text);
	if (/^(?:[\da-f]{32}){1,2}$/.test(hex)) return Uint8Array.fromHex(hex);
	const base64 = text
		.trim()
		.replace(/^base64:|={1,2}$/g, "")
		.replaceAll("-", "+")
		.replaceAll("_", "/");
	return /^(?:[\w+/]{22}|[\w+/]{43})$/.test(base64) ? Uint8Array.fromBase64(base64) : undefined;
}

export const CHAT_SETTINGS = defineSection({
	title: "Chat",
	fields: {
		"mesh.nick": textField({
			label: "Nickname",
			help: "Shown before your messages.",
			maxBytes: MAX_NICK_BYTES,
			check: checkNick,
		}),
		"mesh.guests": booleanField({
			label: "Open the chat to guests",
			help: "For an emergency: whoever reaches the board may read and write without a password. Settings stay locked.",
			initial: false,
		}),
	},
});

export const MESH_SETTINGS = defineSection({
	title: "Mesh",
	fields: {
		"mesh.network": choiceField({
			label: "Network",
			help: "On Meshtastic and MeshCore, the board chats on channels. It does not relay there, and has no direct messages.",
			choices: ["signalbox", "meshtastic", "meshcore"],
			titles: ["Signalbox and disaster.radio", "Meshtastic", "MeshCore"],
			initial: "signalbox",
		}),
		"mesh.frequency": PeerField.frequency,
		"mesh.meetStock": booleanField({
			label: "Meet stock disaster.radio nodes",
			help: "They take whole MHz only. With this, an empty frequency is such a one: 867 MHz in EU868.",
			initial: false,
			showIf: OWN,
		}),
		"mesh.spreadingFactor": { ...PeerField.spreadingFactor, showIf: OWN },
		"mesh.meshtasticPreset": choiceField({
			label: "Meshtastic preset",
			help: "The one that the nodes around you use.",
			choices: Object.keys(MESHTASTIC_PRESETS),
			initial: "LongFast",
			showIf: { "mesh.network": ["meshtastic"] },
		}),
		"mesh.meshcorePreset": choiceField({
			label: "MeshCore preset",
			help: "The spreading factor and the bandwidth in kHz that the nodes around you use.",
			choices: MESHCORE_PRESETS,
			initial: "usual",
			showIf: { "mesh.network": ["meshcore"] },
		}),
		"mesh.channel": textField({
			label: "Private channel's name",
			help: "On Meshtastic, it must match letter for letter. On MeshCore, one such as #hiking needs no key.",
			maxBytes: 31,
			showIf: OTHERS,
		}),
		"mesh.channelKey": textField({
			label: "Private channel's key",
			help: "As their app shows it, in base64 or hex. Empty uses the shared key, if there is one.",
			maxBytes: 100,
			secret: true,
			showIf: OTHERS,
			check: (text) =>
				text === "" || parseChannelKey(text)
					? undefined
					: "must be 16 or 32 bytes, in base64 or hex",
		}),
		"mesh.key": hexField({
			label: "Shared key",
			help: "Encrypts and authenticates chat. Nodes without it still relay, and cannot join in.",
			bytes: 16,
			secret: true,
			random: true,
		}),
		"mesh.flood": choiceField({
			label: "Relay broadcasts",
			help: "“auto” hides the copies from stock disaster.radio nodes, which would show each. “on” does not.",
			showIf: OWN,
			choices: ["auto", "on", "off"],
			initial: "auto",
		}),
		"mesh.position": textField({
			label: "Position beacon",
			help: "“gps”, or a latitude and a longitude, sent every ten minutes. Empty sends none.",
			maxBytes: 32,
			showIf: OWN,
			check: (text) =>
				text === "" || text === "gps" || parsePosition(text)
					? undefined
					: "must be gps, or two numbers such as 59.91, 10.75",
		}),
		"mesh.power": PeerField.power,
		"mesh.interval": integerField({
			label: "Beacon interval",
			help: "The least. It grows with the routes and the neighbours; 0 sends no beacons.",
			unit: "s",
			min: 0,
			max: 2550,
			initial: 10,
			place: "advanced",
			showIf: OWN,
		}),
		"mesh.requireCrc": booleanField({
			label: "Refuse frames without a CRC",
			help: "Some stock builds send none. Ours always have one.",
			initial: false,
			place: "advanced",
			showIf: OWN,
		}),
		"mesh.improved": booleanField({
			label: "Improvements",
			help: "Off, the node behaves as a stock one does. It is here for comparison.",
			initial: true,
			place: "advanced",
			showIf: OWN,
		}),
	},
});

/** These apply without a new start of the role, which would drop its routes and its waiting messages. */
const ADJUSTABLE_PATHS = Object.freeze(["mesh.flood", "mesh.interval", "mesh.position"]);

export const MESH_RESTART_SETTINGS = defineSection({
	title: MESH_SETTINGS.title,
	fields: Object.fromEntries(
		Object.entries(MESH_SETTINGS.fields).filter(([path]) => !ADJUSTABLE_PATHS.includes(path)),
	),
});

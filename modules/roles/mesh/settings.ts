import { PeerField } from "signalbox/links/peer-link";
import {
	booleanField,
	choiceField,
	hexField,
	integerField,
	textField,
} from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import { hasControls } from "signalbox/system/text";

const MAX_NICK_BYTES = 24;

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
		"mesh.frequency": PeerField.frequency,
		"mesh.spreadingFactor": PeerField.spreadingFactor,
		"mesh.key": hexField({
			label: "Shared key",
			help: "Encrypts and authenticates chat. Nodes without it still relay, and cannot join in.",
			bytes: 16,
			secret: true,
			random: true,
		}),
		"mesh.flood": choiceField({
			label: "Relay broadcasts",
			help: "“auto” does so unless a stock disaster.radio node is in range, which would show each copy.",
			choices: ["auto", "on", "off"],
			initial: "auto",
		}),
		"mesh.position": textField({
			label: "Position beacon",
			help: "“gps”, or a latitude and a longitude, sent every ten minutes. Empty sends none.",
			maxBytes: 32,
			check: (text) =>
				text === "" || text === "gps" || parsePosition(text)
					? undefined
					: "must be gps, or two numbers such as 59.91, 10.75",
		}),
		"mesh.power": PeerField.power,
		"mesh.interval": integerField({
			label: "Beacon interval",
			help: "The least. It grows with the number of routes; 0 sends no beacons.",
			unit: "s",
			min: 0,
			max: 2550,
			initial: 10,
			place: "advanced",
		}),
		"mesh.requireCrc": booleanField({
			label: "Refuse frames without a CRC",
			help: "Some stock builds send none. Ours always have one.",
			initial: false,
			place: "advanced",
		}),
		"mesh.improved": booleanField({
			label: "Improvements",
			help: "Off, the node behaves as a stock one does. It is here for comparison.",
			initial: true,
			place: "advanced",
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

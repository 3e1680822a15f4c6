import { booleanField, textField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import { encodeUtf8 } from "signalbox/system/bytes";

const RAW_KEY_LENGTH = 64;

export const WIFI_SETTINGS = defineSection({
	title: "Wi-Fi",
	fields: {
		"wifi.ssid": textField({
			label: "Network name",
			help: "A 2.4 GHz network. Leave it empty to keep using the board's own access point.",
			maxBytes: 32,
		}),
		"wifi.password": textField({
			label: "Network password",
			help: "8 to 63 characters, or empty for an open network.",
			secret: true,
			minBytes: 8,
			maxBytes: RAW_KEY_LENGTH,
			check: (text) =>
				encodeUtf8(text).length === RAW_KEY_LENGTH && !/^[0-9a-f]+$/i.test(text)
					? "may be 64 bytes long only as a key of hex digits"
					: undefined,
		}),
		"wifi.hostname": textField({
			label: "Board name",
			help: "The board answers as this name with .local. Empty keeps its own.",
			maxBytes: 32,
			place: "advanced",
			check: (text) =>
				/^(?:[a-z\d](?:[a-z\d-]*[a-z\d])?)?$/.test(text)
					? undefined
					: "may hold only small letters, digits and inner dashes",
		}),
		"wifi.keepAccessPoint": booleanField({
			label: "Keep the access point open",
			help: "Also while the board is on your network.",
			initial: false,
			place: "advanced",
		}),
	},
});

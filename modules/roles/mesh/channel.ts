// The owner's private channel on Meshtastic or MeshCore.

import { hashtagKey } from "signalbox/mesh/clients/meshcore";
import type { PrivateChannel } from "signalbox/mesh/clients/network";
import { type FieldError, fieldError, type SettingsReader } from "signalbox/settings/settings";
import { BLOCK_LENGTH } from "signalbox/system/aes";
import { MESH_SETTINGS, parseChannelKey } from "./settings";

type Values = Readonly<
	Record<"mesh.network" | "mesh.channel" | "mesh.channelKey" | "mesh.key", string>
>;

export function privateChannel(values: Values): PrivateChannel | undefined {
	const name = values["mesh.channel"].trim();
	const isHashtag = values["mesh.network"] === "meshcore" && name.startsWith("#");
	const key = isHashtag
		? hashtagKey(name.toLowerCase())
		: parseChannelKey(values["mesh.channelKey"] || values["mesh.key"]);
	return key && { name, key };
}

export function checkChannel(read: SettingsReader): FieldError[] {
	const values = read(MESH_SETTINGS);
	if (values["mesh.network"] === "signalbox") return [];
	const channel = privateChannel(values);
	// Without this, what was meant for a few would go out on the public channel.
	if (!channel && values["mesh.channel"].trim() !== "")
		return [fieldError("mesh.channelKey", "is needed, since a private channel is named")];
	return values["mesh.network"] === "meshcore" && channel && channel.key.length !== BLOCK_LENGTH
		? [fieldError("mesh.channelKey", `has ${channel.key.length} bytes, and MeshCore takes 16`)]
		: [];
}

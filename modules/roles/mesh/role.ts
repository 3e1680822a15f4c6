import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { MESHCORE_RECORD } from "signalbox/mesh/clients/meshcore";
import { declareRole } from "signalbox/roles/common/declare";
import { idleRole } from "signalbox/roles/common/idle-role";
import { checkChannel } from "./channel";
import { MESH_USES } from "./chat-role";
import { ClientRole } from "./client";
import { MeshRole } from "./mesh";
import { CHAT_SETTINGS, MESH_RESTART_SETTINGS, MESH_SETTINGS } from "./settings";
import { meshTuning } from "./tuning";

declareRole({
	name: "mesh",
	title: "Mesh chat",
	summary: "Chats over a mesh with no network in between: its own, Meshtastic or MeshCore.",
	settings: [CHAT_SETTINGS, MESH_SETTINGS],
	setUp: ["mesh.nick"],
	goals: [
		{
			title: "Mesh chat",
			summary: "Chats with other boards over a LoRaLayer2 mesh, with no network in between.",
			values: { "mesh.network": "signalbox" },
			setUp: ["mesh.nick"],
		},
		{
			title: "Meshtastic or MeshCore",
			summary: "Chats on the channels of a mesh that people near you already run.",
			values: { "mesh.network": "meshtastic" },
			setUp: ["mesh.nick", "mesh.network"],
		},
	],
	uses: MESH_USES,
	messages: { hint: "“To” takes what the list offers, or a Signalbox’s address.", isChat: true },
	guestSetting: "mesh.guests",
	records: ["mesh.seen", MESHCORE_RECORD],
	restartsOn: [REGION_SETTINGS, MESH_RESTART_SETTINGS],
	checks: [checkChannel],
	start(services, radio) {
		const tuning = meshTuning(services, radio);
		if (typeof tuning === "string") return idleRole("Mesh", tuning);
		const isOwn = services.settings.get(MESH_SETTINGS, "mesh.network") === "signalbox";
		return isOwn ? new MeshRole(services, tuning) : new ClientRole(services, tuning);
	},
});

import { peerTuning } from "signalbox/links/peer-link";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { declareRole } from "signalbox/roles/common/declare";
import { idleRole } from "signalbox/roles/common/idle-role";
import { MESH_USES, MeshRole } from "./mesh";
import { CHAT_SETTINGS, MESH_RESTART_SETTINGS, MESH_SETTINGS } from "./settings";

declareRole({
	name: "mesh",
	title: "Mesh chat",
	summary: "Chats with other boards over a LoRaLayer2 mesh, with no network in between.",
	settings: [CHAT_SETTINGS, MESH_SETTINGS],
	setUp: ["mesh.nick"],
	uses: MESH_USES,
	messages: { hint: "“To” takes a nickname or an address.", isChat: true },
	guestSetting: "mesh.guests",
	records: ["mesh.seen"],
	restartsOn: [REGION_SETTINGS, MESH_RESTART_SETTINGS],
	start(services, radio) {
		const {
			"mesh.frequency": frequency,
			"mesh.spreadingFactor": spreadingFactor,
			"mesh.power": power,
			"mesh.requireCrc": requireCrc,
		} = services.settings.of(MESH_SETTINGS);
		const tuning = peerTuning(services, radio, {
			frequency,
			spreadingFactor,
			power,
			crcOptional: !requireCrc,
		});
		return typeof tuning === "string" ? idleRole("Mesh", tuning) : new MeshRole(services, tuning);
	},
});

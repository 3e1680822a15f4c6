// The wizard's last step, which waits for the role's first success.
import { el, update } from "../../dom";
import { linked } from "../links";
import { setting } from "../schema";
import { combine, type Status, troublesOf, type View } from "../status";
import { nodesCard } from "../views/nodes";
import { askingCard, hostingCard } from "../views/pairing";
import { tiles } from "../views/readings";
import { button, card, row } from "../widgets";

interface Progress {
	/** What has worked, once it has. */
	readonly success: string | false;
	readonly waiting: string;
	readonly advice: string;
}

/** What to try is shown after this, or as soon as the board has something to say. */
const ADVICE_AFTER_MS = 20_000;
const PAIR =
	"On the receiver's page, choose Open pairing, and confirm the code that both boards show. Both need the same region.";

function progressOf({
	lorawan,
	pairing,
	direct,
	sender,
	receiver,
	mesh,
	network,
	readings,
}: Status): Progress {
	if (lorawan) {
		const advice =
			"Register the board in your network's console with this DevEUI and AppKey. A gateway must be in range.";
		return {
			success: lorawan.state === "joined" && "The board has joined the network.",
			waiting: "Joining the network…",
			advice,
		};
	}
	if (pairing)
		return {
			success: false,
			waiting: "Waiting for the receiver to pair this board…",
			advice: PAIR,
		};
	if (direct) {
		const success = direct.rssi !== null && "The receiver has the first reading.";
		return {
			success,
			waiting: "Sending the first reading…",
			advice: "Bring the two boards closer, and check both antennas.",
		};
	}
	if (sender) {
		const { reading } = sender;
		const success = reading !== null && `The meter has been read: ${reading.imported / 1000} kWh.`;
		return {
			success,
			waiting: "Waiting for the meter…",
			advice: "Check that the head sits on the meter's port, and its pin under Wiring.",
		};
	}
	if (receiver) {
		const advice = "Set up a sensor or a meter sender on another board, and open pairing below.";
		return {
			success: receiver.stored > 0 && "The first report has arrived.",
			waiting: "Waiting for the first node…",
			advice,
		};
	}
	if (mesh?.heard !== undefined) {
		return {
			success: mesh.heard > 0 && "A node of that network is in range.",
			waiting: "Listening for a node…",
			advice: "They may be silent for hours. The preset under Settings must be the one used here.",
		};
	}
	if (mesh) {
		const advice =
			"Another board must be in range, with the same region and the same Mesh settings.";
		return {
			success: mesh.neighbours > 0 && "The first neighbour is in range.",
			waiting: "Listening for a neighbour…",
			advice,
		};
	}
	if (setting("role") !== "sensor" || setting("sensor.link") !== "mqtt")
		return { success: "The board is set up.", waiting: "", advice: "" };
	const success =
		network.mqtt && readings.length > 0 && "The first reading has gone to the broker.";
	return {
		success,
		waiting: "Waiting for the sensor and the broker…",
		advice: "Check the sensor under Sensors, and the MQTT settings.",
	};
}

export function finishStep(onBack: () => void): View {
	const [state, help, readings] = [
		el("p", { role: "status" }),
		el("div"),
		el("div", { class: "tiles" }),
	];
	const startedAt = Date.now();
	const leave = button("Go to Status", () => location.assign("#status"), "");
	const element = card("First result", state, readings, help, row(leave, button("Back", onBack)));
	const hosting = hostingCard();

	function onStatus(status: Status): void {
		const { success, waiting, advice } = progressOf(status);
		const { address, hostname } = status.network;
		const troubles = troublesOf(status);
		const hasWorked = success !== false && !status.restarting && troubles.length === 0;
		const isLate = Date.now() - startedAt > ADVICE_AFTER_MS || status.receiver !== undefined;
		const lines = hasWorked || (troubles.length === 0 && !isLate) ? [] : [...troubles, advice];
		if (address)
			lines.push(
				`On your own network, this page is at http://${address}/ and http://${hostname}.local/.`,
			);
		state.textContent = hasWorked ? `It works. ${success}` : success || waiting;
		state.className = hasWorked ? "success" : "";
		hosting.cards[0].hidden = !status.receiver;
		update(readings, tiles(status.readings));
		update(
			help,
			lines.filter(Boolean).map((line) => el("p", {}, ...linked(line))),
		);
	}

	hosting.cards[0].hidden = true;
	return combine({ cards: [element], onStatus }, askingCard(false), nodesCard(false), hosting);
}

import { deliverEvents, flapDelays, reportCost } from "../experiments/home";
import { printTable } from "./table";

const delays = flapDelays(50);
const { made, published, distinct, cuts } = deliverEvents(1000);
const isInOrder = published.join() === made.join();
printTable("A sleeping letterbox at SF9", [
	["Measure", "Result"],
	["From the flap to the broker, the worst of 50", `${Math.max(...delays).toFixed(0)} ms`],
	["Events made, published, and distinct", `${made.length}, ${published.length}, ${distinct}`],
	["In their order", isInOrder ? "yes" : "no"],
	["Power cuts of the node, and of the receiver", cuts.join(", ")],
]);

printTable("A report from sleep", [
	["Node", "Interval, s", "Awake, ms", "Days on 2,000 mAh, estimated"],
	...[
		["letterbox", 3600],
		["garden", 600],
	].map(([node, interval]) => {
		const { awakeMs, days } = reportCost(node, interval);
		return [node, interval, awakeMs.toFixed(0), days.toFixed(0)];
	}),
]);

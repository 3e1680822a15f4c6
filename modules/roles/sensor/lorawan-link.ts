import { type LORAWAN_USES, LoRaWanLink } from "signalbox/links/lorawan/link";
import type { Radio } from "signalbox/radio/radio";
import type { Using } from "signalbox/roles/role";
import { SensorReporter } from "./reporter";
import type { News, Sensors } from "./sensors";

export class SensorsOnLoRaWan extends LoRaWanLink {
	constructor(services: Using<typeof LORAWAN_USES>, radio: Radio | undefined, sensors: Sensors) {
		super(services, radio, new SensorReporter(services, sensors));
		sensors.news.subscribe(this.onNews, this);
	}

	private onNews(news: News): void {
		if (news === "event") this.reportNow();
	}
}

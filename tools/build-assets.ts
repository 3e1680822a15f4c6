// Writes the web page, the fonts and the version where the manifests expect them.

import { writeAssets } from "./assets";
import { runTool } from "./sdk/sdk";

runTool(() => {
	writeAssets();
	return 0;
});

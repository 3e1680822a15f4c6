// Writes the web page, the fonts, the version and the desktop build's chip models where the manifests expect them.

import { writeAssets } from "./assets";
import { runTool } from "./sdk/sdk";

runTool(() => {
	writeAssets();
	return 0;
});

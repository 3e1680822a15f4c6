import { writeFileSync } from "node:fs";
import { inProject } from "../tools/paths";
import { settingsPage } from "./settings-page";

writeFileSync(inProject("docs/settings.md"), settingsPage());

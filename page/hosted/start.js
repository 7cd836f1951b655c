import { Client } from "../client/saltgate.js";
import { startAccountPage } from "../page.js";

const config = JSON.parse(document.body.dataset.config);
await startAccountPage(new Client(config.url, config.bundleId));

// The side panel. The local server adds it to the page, which knows nothing of it.
import { find } from "../../../page/ui/dom.js";
import { Outbox } from "./outbox.js";
import { panel } from "./panel.js";
import { RequestLog } from "./requests.js";
import { fromRunner } from "./runner.js";

const outbox = new Outbox();
const requests = new RequestLog(() => void outbox.update());
globalThis.fetch = requests.fetch;

void fromRunner("apps").then(({ apps }) => {
  const current = apps.find(({ bundleId }) => bundleId === document.body.dataset.app);
  find(".columns").append(panel(apps, current, outbox.element, requests.element));
});

// How `saltgate serve` starts the page. Nothing outside this folder depends on it.
import { Client } from "../../../page/client/saltgate.js";
import { deviceName } from "../../../page/device-name.js";
import { startAccountPage } from "../../../page/page.js";
import { fill, find, h } from "../../../page/ui/dom.js";
import { Outbox } from "./outbox.js";
import { panel } from "./panel.js";
import { RequestLog } from "./requests.js";
import { fromRunner } from "./runner.js";
import { say } from "./words.js";

async function start() {
  // A real app states its scheme in its own code. Here the runner is the app, so it may be asked.
  const { apps } = await fromRunner("apps");
  const wanted = new URLSearchParams(location.search).get("app");
  const app = apps.find(({ bundleId }) => bundleId === wanted) ?? apps[0];

  const outbox = new Outbox();
  const requests = new RequestLog(() => void outbox.update());
  find(".columns").append(panel(apps, app, outbox.element, requests.element));

  const client = new Client(location.origin, app.bundleId, {
    scheme: app.scheme,
    deviceName: deviceName(),
    fetch: requests.fetch,
  });
  await startAccountPage(client);
}

start().catch((/** @type {unknown} */ error) => {
  console.error(error);
  fill(find("#screen"), h("p", { class: "problem", role: "alert" }, say("cannotStart")));
});

// How the stack's own functions start the page. A copy of the page needs nothing in this folder.
import { Client, PasswordPolicy } from "../client/saltgate.js";
import { deviceName } from "../device-name.js";
import { loaded } from "../on-demand.js";
import { homeLink } from "../page.js";
import { Page } from "../shell.js";
import { card } from "../ui/card.js";
import { fill, find } from "../ui/dom.js";
import { offerLanguages } from "../words/language.js";
import { explain } from "../words/problems.js";
import { answeredScreen, isRevisit } from "./answered.js";
import { authorization, authorizePath } from "./authorize.js";
import { nameInASentence } from "./links.js";
import { locate, readConfig } from "./config.js";
import { endSession, LOGOUT, whichApp } from "./end-session.js";
import { failureScreen } from "./failure.js";
import { sendBack } from "./way-back.js";

const config = readConfig();

async function start() {
  if (config.mode === "error") {
    fill(find("#screen"), failureScreen(config));
    return;
  }
  if (config.mode === "whichApp") {
    fill(find("#screen"), whichApp(config));
    return;
  }
  if (config.mode === "postBack") {
    sendBack(config.location, config.postTo);
    return;
  }
  if (config.mode === "device" && !config.asking) {
    fill(find("#screen"), (await loaded(import("./device.js"))).codeScreen(config));
    find("#screen input").focus();
    return;
  }
  const { url, app } = config;
  if (location.origin !== new URL(url).origin) {
    // The stack has a PublicUrl, and takes proofs for no other of its addresses.
    location.replace(`${url}/${samePage(config)}`);
    return;
  }

  const client = new Client(url, app.bundleId, {
    scheme: app.scheme,
    migrate: app.migration && app.scheme === "signed-time",
    passwordPolicy: new PasswordPolicy(app.passwordPolicy),
    deviceName: deviceName(),
  });
  if (config.mode === "authorize") {
    if (config.consent) config.clientName = nameInASentence(config.consent);
    if (await isRevisit(config.request)) {
      fill(find("#screen"), answeredScreen(config.request, config.clientName));
      return;
    }
    const linked = config.prompt.includes("create") ? "#register" : undefined;
    await new Page(client, app, authorization(config)).start(linked);
  } else if (config.mode === "device") {
    const { deviceLogin } = await loaded(import("./device.js"));
    await new Page(client, app, deviceLogin(config)).start();
  } else if (config.mode === "endSession") {
    await new Page(client, app, endSession(config)).start();
  } else if (location.hash === LOGOUT) {
    await new Page(client, app, endSession({ url, app, confirm: true })).start();
  } else {
    await new Page(client, app, {
      async loggedIn(page, me, notice) {
        const next = new URLSearchParams(location.search).get("next");
        if (app.bundleId === "_staff" && next === "console") location.replace(`${url}/console`);
        else await page.go("account", { me, notice });
      },
      exit: homeLink(app),
    }).start();
  }
}

/**
 * This page's address, from the public URL on. What came by POST is not in `location`.
 * @param {Extract<import("./config.js").Config, { app: AppInfo }>} config
 */
function samePage(config) {
  if (config.mode === "account") return location.search + location.hash;
  if (config.mode === "device") return `device${location.search}`;
  if (config.mode === "endSession") {
    const app = new URLSearchParams({ bundleId: config.app.bundleId }).toString();
    return location.search ? `endSession${location.search}` : `?${app}${LOGOUT}`;
  }
  return authorizePath(config) + location.hash;
}

/** @param {unknown} error */
function showFailure(error) {
  // These are what a browser throws for a feature that it lacks.
  const lacking = error instanceof ReferenceError || error instanceof TypeError;
  const lead = explain(error, lacking ? { [error.name]: "oldBrowser" } : {});
  fill(find("#screen"), card("cannotStart", lead));
}

// Without words, the HTML's own message stays.
void offerLanguages(locate, config.uiLocales?.split(" "), config.app?.language).then(() =>
  start().catch(showFailure),
);

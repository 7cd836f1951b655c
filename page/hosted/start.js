// How the stack's own functions start the page. A copy of the page needs nothing in this folder.
import { Client, PasswordPolicy } from "../client/saltgate.js";
import { deviceName } from "../device-name.js";
import { homeLink } from "../page.js";
import { Page } from "../shell.js";
import { card } from "../ui/card.js";
import { fill, find } from "../ui/dom.js";
import { showAccount } from "../views/account.js";
import { offerLanguages } from "../words/language.js";
import { explain } from "../words/problems.js";
import { authorization } from "./authorize.js";
import { readConfig } from "./config.js";
import { endSession } from "./end-session.js";
import { failureScreen } from "./failure.js";

async function start() {
  const config = readConfig();
  if (config.mode === "error") {
    offerLanguages(find("#language"));
    fill(find("#screen"), failureScreen(config));
    return;
  }
  const { url, app } = config;
  if (location.origin !== new URL(url).origin) {
    // The stack has a PublicUrl, and takes proofs for no other of its addresses.
    const route = config.mode === "account" ? "" : config.mode;
    location.replace(`${url}/${route}${location.search}${location.hash}`);
    return;
  }
  offerLanguages(find("#language"), config.uiLocales?.split(" "), app.language);

  const client = new Client(url, app.bundleId, {
    scheme: app.scheme,
    migrate: app.migration && app.scheme === "signed-time",
    passwordPolicy: new PasswordPolicy(app.passwordPolicy),
    deviceName: deviceName(),
  });
  if (config.mode === "authorize") {
    const linked = config.prompt.includes("create") ? "#register" : undefined;
    await new Page(client, app, authorization(config)).start(linked);
  } else if (config.mode === "endSession") {
    await new Page(client, app, endSession(config)).start();
  } else {
    await new Page(client, app, { loggedIn: showAccount, exit: homeLink(app) }).start();
  }
}

start().catch((/** @type {unknown} */ error) => {
  // These are what a browser throws for a feature that it lacks.
  const lacking = error instanceof ReferenceError || error instanceof TypeError;
  const lead = explain(error, lacking ? { [error.name]: "oldBrowser" } : {});
  fill(find("#screen"), card("cannotStart", lead));
});

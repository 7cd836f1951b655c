import { button, h } from "../ui/dom.js";
import { Row, section } from "../ui/row.js";
import { say } from "../words/language.js";
import { accessSection } from "./access.js";
import { confirmIn } from "./confirm.js";
import { contactRow } from "./contact.js";
import { factorsSection } from "./factors.js";
import { lockRow } from "./lock.js";
import { logOut } from "./log-out.js";
import { readOverview } from "./overview.js";
import { passwordRow } from "./password.js";

/** @typedef {import("./overview.js").Overview} Overview */

/**
 * @param {import("../shell.js").Page} page
 * @param {import("../client/saltgate.js").Profile} me
 * @param {import("../words/language.js").Phrase} [notice]
 * @returns {Promise<void>}
 */
export async function showAccount(page, me, notice) {
  const overview = await readOverview(page, me, page.proceed);
  const contact = me.contact || page.app.channels.length ? [contactRow(overview)] : [];
  const screen = h(
    "div",
    { class: "account" },
    identity(overview),
    ...warnings(overview).map((text) => h("p", { class: "warning warn" }, say(text))),
    section("security", [...contact, lockRow(overview), passwordRow(overview)]),
    factorsSection(overview),
    accessSection(overview),
    section("account", [deleteRow(overview)]),
  );
  page.show(screen, notice);
}

/**
 * @param {Overview} overview
 * @returns {import("../words/language.js").Phrase[]}
 */
function warnings({ page, me, asker }) {
  if (me.recoveryCodesLeft) return [];
  if (me.deviceLock) return ["noRecoveryCodes"];
  if (me.contact) return [];
  if (!page.app.channels.length) return ["unrecoverableNoChannel"];
  return [asker.hasPasskey ? "onlyPasskeyRecovers" : "unrecoverable"];
}

/** @param {Overview} overview */
function identity({ page, me }) {
  const initial = /[\p{L}\p{N}]/u.exec(me.account)?.[0].toUpperCase();
  return h(
    "div",
    { class: "identity" },
    h("span", { class: "avatar", "aria-hidden": "true" }, initial),
    h(
      "div",
      {},
      h("p", {}, say("loggedInAs")),
      h("h1", { tabindex: "-1" }, h("bdi", {}, me.account)),
    ),
    button(say("logOut"), () => logOut(page)),
  );
}

/** @param {Overview} overview */
function deleteRow(overview) {
  const { page } = overview;
  const row = new Row("bin", [say("deleteAccount")], say("deleteLead"));
  return row.offer("delete", () => {
    confirmIn(overview, row, [say("deleteWarning")], {
      submit: "deleteSubmit",
      danger: true,
      async action(confirmation) {
        await page.client.deleteAccount(confirmation);
        page.loggedOut("deleted");
      },
    });
  });
}

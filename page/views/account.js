import { button, h } from "../ui/dom.js";
import { Row, section } from "../ui/row.js";
import { say } from "../words/language.js";
import { accessSection } from "../parts/access.js";
import { confirmIn } from "../parts/confirm.js";
import { contactRow } from "../parts/contact.js";
import { factorsSection } from "../parts/factors.js";
import { lockRow } from "../parts/lock.js";
import { logOut } from "../parts/log-out.js";
import { readOverview } from "../parts/overview.js";
import { passwordRow } from "../parts/password.js";

/**
 * @param {Page} page
 * @param {{ me: Profile }} details
 */
export default async function account(page, { me }) {
  const overview = await readOverview(page, me, page.proceed);
  const contact = me.contact || page.app.channels.length ? [contactRow(overview)] : [];
  return h(
    "div",
    { class: "account" },
    identity(overview),
    ...warnings(overview).map((text) => h("p", { class: "warning warn" }, say(text))),
    section("security", [...contact, lockRow(overview), passwordRow(overview)]),
    factorsSection(overview),
    accessSection(overview),
    section("account", [deleteRow(overview)]),
  );
}

/**
 * @param {Overview} overview
 * @returns {Phrase[]}
 */
function warnings({ page, me }) {
  if (me.recoveryCodesLeft) return [];
  if (me.deviceLock) return ["noRecoveryCodes"];
  if (me.contact) return [];
  if (!page.app.channels.length) return ["unrecoverableNoChannel"];
  return [page.hasPasskey ? "onlyPasskeyRecovers" : "unrecoverable"];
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
  return row.offer("delete", () =>
    confirmIn(overview, row, [say("deleteWarning")], {
      submit: "deleteSubmit",
      danger: true,
      async action(confirmation) {
        await page.client.deleteAccount(confirmation);
        await page.loggedOut("deleted");
      },
    }),
  );
}

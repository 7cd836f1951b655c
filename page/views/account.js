import { NotLoggedIn } from "../client/saltgate.js";
import { loaded } from "../on-demand.js";
import { button, h } from "../ui/dom.js";
import { Row, section } from "../ui/row.js";
import { say } from "../words/language.js";
import { explain } from "../words/problems.js";
import { accessSection } from "../parts/access.js";
import { confirmForm } from "../parts/confirm.js";
import { contactRow } from "../parts/contact.js";
import { factorsSection } from "../parts/factors.js";
import { lockRow } from "../parts/lock.js";
import { notNow } from "../parts/links.js";
import { logOutOrAsk } from "../parts/log-out.js";
import { canReach, readOverview } from "../parts/overview.js";
import { dataRow, historyRow } from "../parts/records.js";
import { hasUnsavedCodes } from "../parts/unsaved-codes.js";
import { passwordRow } from "../parts/password.js";
import { linksOf } from "../parts/ways.js";

/** Who has put the terms off. They must still be able to take their data, and leave. */
let undecided = "";

/**
 * @param {Page} page
 * @param {{ me: Profile, asksAgain?: boolean, notice?: Phrase }} details
 * @returns {Promise<HTMLElement | void>}
 */
export default async function account(page, { me, asksAgain, notice }) {
  if (me.needsTerms && (asksAgain || undecided !== me.userId)) {
    const otherwise = notNow(page, () => {
      undecided = me.userId;
      return page.proceed();
    });
    return page.go("terms", { next: page.proceed, otherwise, notice });
  }
  if (page.wasInvited && page.app.homeUrl && !me.needsTerms) location.replace(page.app.homeUrl);
  page.wasInvited = false;
  const overview = await readOverview(page, me, page.proceed);
  const [profile, consents] = await Promise.all([
    extra(overview, "profile", import("../parts/profile.js")),
    extra(overview, "consents", import("../parts/consents.js")),
  ]);
  const warning = warningFor(overview);
  const contact = me.contact || page.app.channels.length ? [contactRow(overview)] : [];
  const password = page.offers("password") ? [passwordRow(overview)] : [];
  return h(
    "div",
    { class: "account" },
    identity(overview),
    warning.length > 0 &&
      h("p", { class: "warning warn" }, ...warning.flatMap((it) => [say(it), " "])),
    profile,
    section("security", [...contact, lockRow(overview), ...password]),
    await linksOf(overview),
    factorsSection(overview),
    accessSection(overview),
    consents,
    section("account", [historyRow(page), dataRow(page), deleteRow(overview)]),
  );
}

/**
 * A section whose failure must not keep the owner from securing the account.
 * @param {Overview} overview
 * @param {Phrase} title
 * @param {Promise<{ default: (overview: Overview) => Promise<Child> }>} importing
 */
async function extra(overview, title, importing) {
  try {
    return await (await loaded(importing)).default(overview);
  } catch (error) {
    if (error instanceof NotLoggedIn) throw error;
    const row = new Row("clock", [say("notShown")], explain(error));
    return section(title, [row.offer("tryAgain", () => location.reload())]);
  }
}

/**
 * @param {Overview} overview
 * @returns {Phrase[]}
 */
function warningFor({ page, me }) {
  if (me.recoveryCodesLeft) return hasUnsavedCodes(me) ? ["codesUnsaved", "chooseNewCodes"] : [];
  if (me.deviceLock) return ["codesNone", "chooseNewCodes"];
  if (canReach(page, me) || !me.hasPassword) return [];
  const advice = page.app.channels.length ? "addContactBelow" : "lockForCodes";
  return [page.hasPasskey ? "onlyPasskeyRecovers" : "unrecoverable", advice];
}

/** @param {Overview} overview */
function identity(overview) {
  const { knownAs } = overview.page;
  const initial = /[\p{L}\p{N}]/u.exec(knownAs)?.[0].toUpperCase();
  return h(
    "div",
    { class: "identity" },
    h("span", { class: "avatar", "aria-hidden": "true" }, initial),
    h(
      "div",
      {},
      h("p", {}, say("loggedInAs")),
      h("h1", { tabindex: "-1" }, h("bdi", {}, knownAs || say("unnamedUser"))),
    ),
    button(say("logOut"), () => logOutOrAsk(overview)),
  );
}

/** @param {Overview} overview */
function deleteRow(overview) {
  const { page } = overview;
  const row = new Row("bin", [say("deleteAccount")], say("deleteLead"));
  return row.offer("delete", () =>
    row.open(
      h("p", {}, say(page.account ? "deleteWarning" : "cannotBeUndone")),
      confirmForm(page, {
        cancel: row.close,
        submit: "deleteSubmit",
        danger: true,
        async action(confirmation) {
          try {
            await page.client.deleteAccount(confirmation);
          } catch (error) {
            if (!(error instanceof NotLoggedIn && error.reason === "replyLost")) throw error;
            return page.loggedOut("probablyDeleted");
          }
          return page.loggedOut("deleted");
        },
      }),
    ),
  );
}

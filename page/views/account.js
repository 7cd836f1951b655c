import { button, h } from "../ui/dom.js";
import { Row, section } from "../ui/row.js";
import { say } from "../words/language.js";
import { devicesSection, sessionsSection } from "./access.js";
import { askForPassword } from "./confirm.js";
import { contactRow, lockRow, passwordRow } from "./security.js";

/** @typedef {import("../page.js").Page} Page */
/** @typedef {import("../client/saltgate.js").Profile} Profile */

/**
 * @param {Page} page
 * @param {Profile} me
 * @param {import("../client/saltgate.js").Device[]} devices
 * @param {import("../client/saltgate.js").Session[]} sessions
 * @returns {HTMLElement}
 */
export function accountScreen(page, me, devices, sessions) {
  return h(
    "div",
    { class: "account" },
    identity(page, me),
    section("security", [contactRow(page, me), lockRow(page, me), passwordRow(page, me)]),
    devicesSection(page, me, devices),
    sessionsSection(page, sessions),
    section("account", [deleteRow(page, me)]),
  );
}

/**
 * @param {Page} page
 * @param {Profile} me
 */
function identity(page, me) {
  const initial = /[\p{L}\p{N}]/u.exec(me.account)?.[0].toUpperCase();
  const logOut = async () => {
    await page.client.logout();
    page.showLogIn("loggedOut");
  };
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
    button(say("logOut"), () => page.attempt(logOut)),
  );
}

/**
 * @param {Page} page
 * @param {Profile} me
 */
function deleteRow(page, me) {
  const row = new Row("bin", [say("deleteAccount")], say("deleteLead"));
  return row.offer("delete", () => {
    askForPassword(page, me, row, {
      lead: [say("deleteWarning")],
      submit: "deleteSubmit",
      danger: true,
      async action(password) {
        await page.client.deleteAccount(password);
        page.showLogIn("deleted");
      },
    });
  });
}

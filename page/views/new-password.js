import { changeForm } from "../parts/change.js";
import { notNow } from "../parts/links.js";
import { logOut } from "../parts/log-out.js";
import { passwordChange } from "../parts/password.js";
import { aside, card } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * For someone who forgot the password, and logged in with a passkey. It may be another account's.
 * @param {Page} page
 */
export default async function newPassword(page) {
  return card(
    "chooseNew",
    say("chooseNewByPasskey", { account: page.name }),
    await changeForm(page, { ...passwordChange(page), onlyPasskey: true }),
    aside(button(say("anotherAccount"), () => logOut(page), "link")),
    notNow(page),
  );
}

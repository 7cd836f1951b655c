import { h } from "../ui/dom.js";
import { form } from "../ui/form.js";
import { fieldLabel, legalLinks, profileField, STANDARD } from "../ui/profile-fields.js";
import { Row, section } from "../ui/row.js";
import { say } from "../words/language.js";

/** @typedef {import("../client/saltgate.js").ProfileValues} Values */

/** @param {Overview} overview */
export default async function profileSection(overview) {
  const { page } = overview;
  const values = new Map(Object.entries(await page.client.profile()));
  const ids = [...STANDARD.keys(), ...page.app.fields.map(({ id }) => id)];
  const facts = ids.flatMap((id) => {
    const value = values.get(id);
    if (value === undefined) return [];
    const shown = typeof value === "string" ? h("bdi", {}, value) : say(value ? "yes" : "no");
    return [h("dt", {}, fieldLabel(page.app, id)), h("dd", {}, shown)];
  });
  const row = new Row("person", [say("aboutYou")], say("aboutYouLead", { app: page.app.name }));
  row.list(facts.length > 0 && h("dl", { class: "facts" }, ...facts));
  row.offer("edit", () => {
    row.open(editor(overview, ids, values, row.close));
    row.element.querySelector("input")?.focus();
  });
  return section("profile", [row, ...termsRow(overview)]);
}

/**
 * Sends only what was changed here, so that it undoes nothing that was changed elsewhere.
 * @param {Overview} overview
 * @param {string[]} ids
 * @param {Map<string, string | boolean>} values
 * @param {() => void} cancel
 */
function editor({ page, reload }, ids, values, cancel) {
  const needed = (/** @type {string} */ id) => page.app.signUpFields.includes(id) && values.has(id);
  const fields = ids.map((id) => profileField(page.app, id, values.get(id), needed(id)));
  const before = fields.map((field) => field.value());
  // An earlier try may have been stored although its reply was lost.
  const changed = new Set();
  async function save() {
    for (const [index, field] of fields.entries()) {
      if (field.value() !== before[index]) changed.add(field);
    }
    const changes = fields.filter((field) => changed.has(field));
    if (!changes.length) return reload();
    await page.client.updateProfile(Object.fromEntries(changes.map((it) => [it.id, it.value()])));
    return reload("profileSaved");
  }
  return form(page, {
    fields,
    submit: "save",
    action: save,
    cancel,
    phrasing: { Unavailable: "unsure" },
  });
}

/** @param {Overview} overview */
function termsRow({ page, me }) {
  const links = legalLinks(page.app, "legal facts");
  if (!links && !me.needsTerms) return [];
  const title = [say("legal")];
  const row = new Row("paper", title, me.needsTerms && say("termsOpen")).list(links);
  const ask = () => page.go("account", { me, asksAgain: true });
  return [me.needsTerms ? row.offer("accept", () => page.attempt(ask)) : row];
}

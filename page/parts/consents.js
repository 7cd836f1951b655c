import { NotPossible } from "../client/saltgate.js";
import { h } from "../ui/dom.js";
import { form } from "../ui/form.js";
import { badge, Row, section } from "../ui/row.js";
import { moment, say } from "../words/language.js";
import { clientName, fact, scopeList, whereabouts } from "./asking.js";

/** @param {Overview} overview */
export default async function consentsSection(overview) {
  const consents = await overview.page.client.consents();
  const rows = consents.map((consent) => consentRow(overview, consent));
  return rows.length > 0 && section("consents", rows);
}

/**
 * @param {Overview} overview
 * @param {import("../client/saltgate.js").Consent} consent
 */
function consentRow({ page, reload }, consent) {
  const title = [clientName(consent), " ", consent.unlisted && badge("nameUnchecked", false)];
  const row = new Row("plug", title, say("allowedAt", moment(consent.createdAt)));
  const facts = [
    ...whereabouts(consent, consent.resources),
    ...fact("itCan", scopeList(consent.scopes)),
  ];
  async function withdraw() {
    await page.client.removeConsent(consent.consentId).catch((/** @type {unknown} */ error) => {
      if (!(error instanceof NotPossible)) throw error; // it is gone already
    });
    await reload("consentGone");
  }
  return row.list(h("dl", { class: "facts" }, ...facts)).offer("withdraw", () =>
    row.open(
      h("p", {}, say("withdrawLead")),
      form(page, {
        fields: [],
        submit: "withdrawSubmit",
        danger: true,
        action: withdraw,
        cancel: row.close,
        phrasing: { Unavailable: "unsure" },
      }),
    ),
  );
}

import { backToLogIn } from "../parts/links.js";
import { leaveFor, providerButton } from "../parts/providers.js";
import { actions, card } from "../ui/card.js";
import { say } from "../words/language.js";
import { explain } from "../words/problems.js";

/**
 * The client has chosen a provider. This screen stays only if that cannot be opened.
 * @param {Page} page
 * @param {{ provider: Provider }} details
 */
export default async function toProvider(page, { provider }) {
  const lead = say("logInFor", { app: page.purpose.clientName ?? page.app.name });
  page.show(
    card("logIn", lead, actions(providerButton(page, provider, "login")), backToLogIn(page)),
  );
  // In this page's place, or Back from the provider would lead there again.
  await leaveFor(page, provider, "login", "replace").catch((/** @type {unknown} */ error) =>
    page.notify(explain(error), "bad"),
  );
}

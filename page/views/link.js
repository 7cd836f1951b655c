import { backToLogIn, passkeyButton } from "../parts/links.js";
import { divider, providerWays, typedWays } from "../parts/ways.js";
import { actions, aside, card } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * The address has an account, which this provider may open only after a login to it.
 * @param {Page} page
 * @param {{ pause: Pause, way?: "password" | "code" }} details
 * @returns {Promise<HTMLElement>}
 */
export default async function link(page, { pause, way }) {
  const { app, login } = page;
  const provider = app.providers.find(({ id }) => login.way === `provider ${id}`);
  login.account ||= pause.contact ?? "";
  const others = await providerWays(page, provider);
  const typed = typedWays(page, way, (way) => page.go("link", { pause, way }));
  const { form, other } = typed;
  const reset = () => {
    login.end();
    return page.go("reset", {});
  };
  return card(
    "linkTitle",
    say("linkLead", { provider: provider?.name ?? "" }),
    form,
    actions(other, passkeyButton(page)),
    aside(typed.way === "password" && button(say("forgot"), () => page.attempt(reset), "link")),
    form && others && divider(),
    others,
    backToLogIn(page),
  );
}

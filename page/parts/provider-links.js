// The account's links to providers. Only an app that has providers loads this.
import { h } from "../ui/dom.js";
import { Row, section } from "../ui/row.js";
import { moment, say } from "../words/language.js";
import { changeIn } from "./change.js";
import { confirmForm } from "./confirm.js";
import { leaveFor, mark } from "./providers.js";
import { isRecent } from "./recent.js";

/** @param {Overview} overview */
export async function linksSection(overview) {
  const { app, client } = overview.page;
  const links = await client.links();
  const unlinked = app.providers.filter(({ id }) => !links.some(({ provider }) => provider === id));
  return section("links", [
    ...links.map((link) => linkRow(overview, link)),
    ...unlinked.map((provider) => providerRow(overview, provider)),
  ]);
}

/**
 * @param {Overview} overview
 * @param {import("../client/saltgate.js").Link} link
 */
function linkRow({ page, reload }, { linkId, provider, name, email, createdAt }) {
  const type = page.app.providers.find(({ id }) => id === provider)?.type ?? "";
  const address = email ? [h("bdi", {}, email), " · "] : [];
  const detail = h("span", {}, ...address, say("added", moment(createdAt)));
  const row = new Row(mark(type), [h("bdi", {}, name)], detail);
  return row.offer("remove", () =>
    changeIn(page, row, ["removeLinkLead", "itsSessionsEnd"], {
      submit: "removeLink",
      danger: true,
      alters: "links",
      dryRun: () => page.client.dryRun("removeLink", { linkId }),
      send: (confirmation, keep) => page.client.removeLink(confirmation, linkId, { keep }),
      done: "linkRemoved",
      next: reload,
    }),
  );
}

/**
 * @param {Overview} overview
 * @param {Provider} provider
 */
function providerRow({ page, me }, provider) {
  const row = new Row(mark(provider.type), [h("bdi", {}, provider.name)], say("notLinkedYet"));
  const leave = () => leaveFor(page, provider, "link");
  // The provider's answer lasts only minutes, and a second trip to confirm would lose it.
  const canWait = () =>
    me.hasPassword || (page.hasPasskey && page.passkeys.button) || isRecent(page);
  return row.offer("addLink", () =>
    canWait()
      ? page.attempt(leave)
      : row.open(
          confirmForm(page, { submit: "continue", action: leave, cancel: row.close, ahead: true }),
        ),
  );
}

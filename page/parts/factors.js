import { h } from "../ui/dom.js";
import { Row, section } from "../ui/row.js";
import { moment, say } from "../words/language.js";
import { changeIn } from "./change.js";
import { localPasskeyLink } from "./links.js";

/** @param {Overview} overview */
export function factorsSection(overview) {
  const { page, factors, reload } = overview;
  // Setting one up turns the lock on.
  const setUpTotp = () => page.attempt(() => page.go("totp", { next: page.review, back: reload }));

  const unavailable = localPasskeyLink(page) || say("noPasskeysHere");
  const adding = new Row(
    "passkey",
    [say("passkeys")],
    page.passkeys.button ? say("passkeysLead") : unavailable,
  );
  if (page.passkeys.button) {
    adding.offer("addPasskey", () =>
      page.attempt(() => page.go("addPasskey", { next: reload, back: reload })),
    );
  }
  const passkeys = factors.filter(({ type }) => type === "passkey");
  const totp = factors.find(({ type }) => type === "totp");
  return section("factors", [
    ...(page.offers("passkey") ? [adding] : []),
    ...passkeys.map((passkey) => factorRow(overview, passkey)),
    totp
      ? factorRow(overview, totp).offer("replace", setUpTotp)
      : new Row("phone", [say("totp")], say("totpLead")).offer("setUp", setUpTotp),
  ]);
}

/**
 * @param {Overview} overview
 * @param {Overview["factors"][number]} factor
 */
function factorRow(overview, { factorId, type, name, createdAt, lastUsedAt }) {
  const { page, factors, reload } = overview;
  const title =
    type === "totp" ? say("totp") : name?.trim() ? h("bdi", {}, name) : say("unnamedPasskey");
  const used = lastUsedAt ? [" · ", say("lastUsed", moment(lastUsedAt))] : [];
  const detail = h(
    "span",
    {},
    say(type === "totp" ? "added" : "passkeyAddedAt", moment(createdAt)),
    ...used,
  );
  const row = new Row(type === "totp" ? "phone" : "key", [title], detail);
  if (page.app.secondFactor === "required" && factors.length === 1) return row;
  return row.offer("remove", () =>
    changeIn(
      page,
      row,
      [type === "totp" ? "removeTotpLead" : "removePasskeyLead", "itsSessionsEnd"],
      {
        submit: type === "totp" ? "removeTotp" : "removePasskey",
        danger: true,
        alters: "factors",
        dryRun: () => page.client.dryRun("removeFactor", { factorId }),
        send: (confirmation, keep) => page.client.removeFactor(confirmation, factorId, { keep }),
        done: "factorRemoved",
        next: reload,
      },
    ),
  );
}

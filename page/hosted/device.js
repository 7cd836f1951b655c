// The page at /device: a user lets a device with no browser in (RFC 8628).
import { NotPossible, Throttled, WrongCode } from "../client/saltgate.js";
import { card, footnote } from "../ui/card.js";
import { button, fill, h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { explain } from "../words/problems.js";
import { consentScreen } from "./consent.js";
import { accountLink, askForTerms, nameInASentence } from "./links.js";

/** @typedef {import("./config.js").DeviceCode} DeviceCode */

/**
 * @param {Pick<DeviceCode, "url" | "uiLocales">} config
 * @param {string} [code]
 */
function address({ url, uiLocales }, code) {
  const query = { ...(code && { user_code: code }), ...(uiLocales && { ui_locales: uiLocales }) };
  return `${url}/device?${new URLSearchParams(query).toString()}`.replace(/\?$/, "");
}

/** A reload must not send a dead code again, as each counts against the limit on guesses. */
function forgetCode() {
  const url = new URL(location.href);
  url.searchParams.delete("user_code");
  history.replaceState(history.state, "", url);
}

/**
 * The code says which app this is for, so there is no client yet. The service reads it as typed.
 * @param {DeviceCode} config
 */
export function codeScreen(config) {
  const { problem, typed, retryAfter = 1 } = config;
  const input = h("input", {
    id: "user-code",
    value: typed,
    required: true,
    maxlength: "100",
    autocomplete: "off",
    autocapitalize: "characters",
    autocorrect: "off",
    spellcheck: "false",
    "aria-describedby": "refusal",
  });
  const refusal = h("p", { id: "refusal", class: "problem", role: "alert" });
  if (problem) forgetCode();
  if (problem === "throttled") fill(refusal, explain(new Throttled("", { retryAfter })));
  else if (problem) fill(refusal, say("wrongUserCode"));
  input.ariaInvalid = String(problem === "userCode");
  const form = h(
    "form",
    { novalidate: true },
    h(
      "div",
      { class: "field" },
      h("label", { for: input.id }, say("code")),
      h("div", { class: "control" }, input),
    ),
    refusal,
    h("div", { class: "buttons" }, h("button", { class: "primary" }, say("continue"))),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (input.value.trim()) location.assign(address(config, input.value));
    else fill(refusal, say("required"));
  });
  return card("deviceTitle", [say("deviceLead"), " ", say("deviceOwnOnly")], form);
}

/**
 * @param {import("./config.js").ForApp & import("./config.js").DeviceQuestion} config
 * @returns {import("../shell.js").Purpose}
 */
export function deviceLogin(config) {
  const { asking, userCode } = config;
  const another = () => button(say("anotherCode"), () => location.assign(address(config)), "link");
  /** @type {HTMLElement | undefined} stays, whoever logs in or out in another tab */
  let ending;

  /**
   * @param {Page} page
   * @param {boolean} allowed
   * @returns {Promise<void>}
   */
  async function answer(page, allowed) {
    try {
      await (allowed ? page.client.approveDevice(userCode) : page.client.denyDevice(userCode));
      ending = allowed
        ? card("deviceAllowed", say("deviceAllowedLead"), footnote(accountLink(page)))
        : card("deviceDenied", say("deviceDeniedLead"), footnote(another()));
    } catch (error) {
      if (error instanceof NotPossible && error.reason === "terms") {
        return askForTerms(page, page.proceed);
      }
      if (!(error instanceof WrongCode)) throw error;
      ending = card("userCodeOver", say("userCodeOverLead"), footnote(another()));
    }
    forgetCode();
    page.show(ending);
  }

  return {
    clientName: nameInASentence(asking),
    loggedIn(page, _me, notice) {
      // A login alone approves nothing: the link may have come from someone else.
      const [allow, deny] = [() => answer(page, true), () => answer(page, false)];
      const question = { asking, userCode, allow, deny };
      page.show(
        ending ?? consentScreen(page, { ...question, phrasing: { Unavailable: "unsure" } }),
        notice,
      );
      return Promise.resolve();
    },
  };
}

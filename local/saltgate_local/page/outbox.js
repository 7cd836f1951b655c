import { button, fill, h } from "../../../page/ui/dom.js";
import { fromRunner } from "./runner.js";
import { say } from "./words.js";

const SHOWN = 20;
const CODE = /(?<![\d+])(\d{6,})/;
// Other browsers and the command line cause messages too, so the page cannot know when to look.
const POLL_MILLISECONDS = 3000;

/** The messages that a deployed stack would have sent, newest first. */
export class Outbox {
  #list = h("div", { class: "messages", tabindex: "0" });
  // On a phone the panel is far below the form that asks for the code.
  #popUp = h("div", { class: "pop-up", role: "status" });
  /** @type {string | undefined} */
  #shown;
  element = h("div", {}, this.#list, this.#popUp);

  constructor() {
    void this.update();
    // By now its code has been typed, and it would cover the next screen.
    document.addEventListener("submit", this.#dismiss);
    setInterval(() => {
      if (!document.hidden) void this.update();
    }, POLL_MILLISECONDS);
  }

  async update() {
    const reply = await fromRunner("outbox").catch(() => undefined);
    if (!reply) {
      this.#shown = undefined;
      fill(this.#list, h("p", { class: "empty" }, say("outboxDown")));
      return;
    }
    const messages = reply.messages.slice(-SHOWN).reverse();
    // Drawing the same list again would drop a selection just as someone copies a code.
    const fingerprint = JSON.stringify(messages);
    if (fingerprint === this.#shown) return;
    const [newest] = messages;
    fill(
      this.#list,
      ...messages.map(letter),
      !newest && h("p", { class: "empty" }, say("noMessages")),
    );
    if (newest && this.#shown !== undefined) this.#pop(newest);
    this.#shown = fingerprint;
  }

  /** @param {import("./runner.js").Message} message */
  #pop(message) {
    const hasCode = CODE.test(message.text);
    fill(this.#popUp, hasCode && letter(message), hasCode && button(say("dismiss"), this.#dismiss));
  }

  #dismiss = () => fill(this.#popUp);
}

/** @param {import("./runner.js").Message} message */
function letter({ to, text }) {
  const parts = text.split(CODE).map((part, index) => (index % 2 ? h("mark", {}, part) : part));
  return h("div", { class: "message" }, h("bdi", {}, to), h("p", {}, ...parts));
}

// A change to the ways in: its dry run first, and the truth about it if its reply is lost.
import { NotPossible, Unavailable } from "../client/saltgate.js";
import { actions } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { stored } from "../ui/stored.js";
import { say } from "../words/language.js";
import { confirmForm } from "./confirm.js";
import { removalChoice } from "./removals.js";
import { hasUnsavedCodes, noteCodes } from "./unsaved-codes.js";

/**
 * What a change alters, as text to compare before and after.
 * @satisfies {Record<string, (page: Page) => Promise<string>>}
 */
const STATES = {
  async password({ client, user }) {
    const me = user?.hasPassword ? user : await client.me();
    return me.hasPassword ? (await client.getSalt(me.account)).value : "none";
  },
  links: async ({ client }) =>
    (await client.links())
      .map((it) => it.linkId)
      .sort()
      .join(),
  lock: ({ client }) => client.me().then((me) => [me.deviceLock, me.recoveryCodesId].join()),
  factors: async ({ client }) =>
    (await client.factors())
      .map((it) => it.factorId)
      .sort()
      .join(),
  devices: async ({ client }) =>
    (await client.devices())
      .map((it) => it.deviceId)
      .sort()
      .join(),
};

/**
 * @typedef {object} Plan
 * @property {keyof typeof STATES} alters
 * @property {() => Promise<Removal[]>} [dryRun]
 * @property {(confirmation: Confirmation, keep: string[]) => Promise<Outcome>} send
 * @property {Phrase} done
 * @property {Next} next
 * @property {() => string} [newPassword]
 * @property {boolean} [logsOut]
 * @typedef {Plan & Omit<import("./confirm.js").Question, "action">} Change
 */

/**
 * This tab's note of a change that is under way, which outlasts a reload.
 * @param {Page} page
 * @param {string} [note]
 */
function pending(page, note) {
  return stored(`change-${page.user?.userId ?? ""}`, note, "sessionStorage");
}

/**
 * What became of the change whose reply this tab never saw, if there is one.
 * @param {Page} page
 * @returns {Promise<Phrase | undefined>}
 */
export async function findOut(page) {
  const note = pending(page)?.split(" ");
  if (!note) return undefined;
  const [alters, done, before] = /** @type {[keyof typeof STATES, Phrase, string]} */ (note);
  const isDone = (await STATES[alters](page)) !== before;
  pending(page, "");
  return isDone ? done : "notChanged";
}

/**
 * @param {Page} page
 * @param {Change} change
 * @returns {Promise<HTMLElement>}
 */
export async function changeForm(
  page,
  { alters, dryRun, send, done, next, newPassword, logsOut, ...question },
) {
  const { client, user } = page;
  const [{ removes, locksOut }, before] = await Promise.all([
    foresee(dryRun),
    STATES[alters](page),
  ]);
  const choice = removalChoice(removes);

  /** For a lost reply: which of `removes` are gone now. */
  async function gone() {
    if (logsOut || !removes.length) return [];
    const [factors, me] = await Promise.all([client.factors(), client.me()]);
    const left = [me.recoveryCodesId, ...factors.map(({ factorId }) => factorId)];
    if (removes.some(({ type }) => type === "link"))
      left.push(...(await client.links()).map(({ linkId }) => linkId));
    return removes.filter(({ id }) => !left.includes(id));
  }

  /** @param {Confirmation} confirmation */
  async function action(confirmation) {
    if ((await findOut(page)) === done) {
      page.went = await gone().catch(() => []);
      return next(done);
    }
    const isUnsaved = user && hasUnsavedCodes(user);
    const codesNote = noteCodes(user);
    noteCodes(user, `!${isUnsaved ? "" : (user?.recoveryCodesId ?? "")}`);
    pending(page, `${alters} ${done} ${before}`);
    const settle = () => {
      noteCodes(user, codesNote);
      pending(page, "");
    };
    const outcome = await send(confirmation, choice.keep()).catch(
      (/** @type {unknown} */ error) => {
        if (!(error instanceof Unavailable)) settle();
        throw error;
      },
    );
    const mayHaveLostCodes = outcome.replyLost && outcome.recoveryCodesVoided;
    if (mayHaveLostCodes) pending(page, "");
    else settle();
    page.went = outcome.replyLost ? await gone().catch(() => []) : outcome.removes;
    const voided = outcome.recoveryCodesVoided && !outcome.recoveryCodesUnknown && !logsOut;
    if (!voided) return page.go("recoveryCodes", { outcome, next, notice: done });
    page.login.password = newPassword?.() ?? (typeof confirmation === "string" ? confirmation : "");
    return page.go("newCodes", { why: "codesVoided", next, notice: done });
  }

  /** @type {Phrasing} */
  const phrasing = { Unavailable: "unsureChange", ...question.phrasing };
  if (!codesHelp(page)) phrasing.lastWayIn = "onlyWayInRefused";
  const note = [...(question.note ?? []), locksOut && wayForward(page, next), choice.element];
  return confirmForm(page, { ...question, note, phrasing, action });
}

/**
 * Opens such a form under `row`.
 * @param {Page} page
 * @param {import("../ui/row.js").Row} row
 * @param {(Phrase | false)[]} lead what the change will do
 * @param {Change} change
 */
export function changeIn(page, row, lead, change) {
  const sentences = lead.flatMap((phrase) => (phrase ? [say(phrase), " "] : []));
  return page.attempt(async () =>
    row.open(h("p", {}, ...sentences), await changeForm(page, { ...change, cancel: row.close })),
  );
}

/**
 * Recovery codes pass the lock and reset a password. By themselves they log nobody in.
 * @param {Page} page
 */
const codesHelp = (page) => page.user?.deviceLock && page.offers("password");

/** @param {Plan["dryRun"]} dryRun */
async function foresee(dryRun) {
  try {
    return { removes: (await dryRun?.()) ?? [], locksOut: false };
  } catch (error) {
    if (!(error instanceof NotPossible && error.reason === "lastWayIn")) throw error;
    return { removes: error.removes, locksOut: true };
  }
}

/**
 * @param {Page} page
 * @param {Next} next
 */
function wayForward(page, next) {
  if (!codesHelp(page)) return h("p", { class: "removals warn" }, say("onlyWayIn"));
  const codes = () => page.attempt(() => page.go("newCodes", { why: "codesAsWayIn", next }));
  const offer = actions(button(say("newCodesSubmit"), codes));
  return h("div", { class: "removals warn" }, h("p", {}, say("lastWayIn")), offer);
}

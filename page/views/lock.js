import { badge, Row } from "../ui/row.js";
import { say } from "../words/language.js";
import { confirmIn } from "./confirm.js";
import { showCodes } from "./recovery-codes.js";
import { review } from "./review.js";

/** @typedef {import("./confirm.js").Confirmation} Confirmation */

/** @param {import("./overview.js").Overview} overview */
export function lockRow(overview) {
  const { page, me, factors } = overview;
  const on = me.deviceLock;
  const detail = on ? say("lockOn", String(me.recoveryCodesLeft)) : say("lockOff");
  const row = new Row("lock", [say("lock"), " ", badge(on ? "on" : "off", on)], detail);

  /** @param {Confirmation} confirmation */
  async function turnOn(confirmation) {
    const codes = await page.client.setDeviceLock(confirmation, true);
    await showCodes(page, codes, () => review(page));
  }
  /** @param {Confirmation} confirmation */
  async function turnOff(confirmation) {
    await page.client.setDeviceLock(confirmation, false);
    await review(page, "turnedOff");
  }

  if (!on) {
    const lead = [say("turnOnLead"), " ", !me.contact && say("turnOnNoContact")];
    return row.offer("turnOn", () => {
      confirmIn(overview, row, lead, { submit: "turnOnSubmit", action: turnOn });
    });
  }
  row.offer("newCodes", () => {
    confirmIn(overview, row, [say("newCodesLead")], { submit: "newCodesSubmit", action: turnOn });
  });
  if (page.app.secondFactor === "required") return row;
  const hasTotp = factors.some(({ type }) => type === "totp");
  const lead = [say("turnOffLead"), " ", hasTotp && say("turnOffTakesTotp")];
  return row.offer("turnOff", () => {
    confirmIn(overview, row, lead, { submit: "turnOffSubmit", action: turnOff });
  });
}

import { badge, Row } from "../ui/row.js";
import { say } from "../words/language.js";
import { confirmIn } from "./confirm.js";

/** @param {Overview} overview */
export function lockRow(overview) {
  const { page, me, factors } = overview;
  const on = me.deviceLock;
  const detail = on ? say("lockOn", { count: me.recoveryCodesLeft }) : say("lockOff");
  const row = new Row("lock", [say("lock"), " ", badge(on ? "on" : "off", on)], detail);

  /** @param {Confirmation} confirmation */
  async function turnOn(confirmation) {
    const recoveryCodes = await page.client.setDeviceLock(confirmation, true);
    await page.go("recoveryCodes", { change: { recoveryCodes }, next: page.review });
  }
  /** @param {Confirmation} confirmation */
  async function turnOff(confirmation) {
    await page.client.setDeviceLock(confirmation, false);
    await page.review("turnedOff");
  }

  if (!on) {
    const lead = [say("turnOnLead"), " ", !me.contact && say("turnOnNoContact")];
    return row.offer("turnOn", () =>
      confirmIn(overview, row, lead, { submit: "turnOnSubmit", action: turnOn }),
    );
  }
  row.offer("newCodes", () =>
    confirmIn(overview, row, [say("newCodesLead")], { submit: "newCodesSubmit", action: turnOn }),
  );
  if (page.app.secondFactor === "required") return row;
  const hasTotp = factors.some(({ type }) => type === "totp");
  const lead = [say("turnOffLead"), " ", hasTotp && say("turnOffTakesTotp")];
  return row.offer("turnOff", () =>
    confirmIn(overview, row, lead, { submit: "turnOffSubmit", action: turnOff }),
  );
}

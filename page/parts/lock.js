import { badge, Row } from "../ui/row.js";
import { say } from "../words/language.js";
import { changeIn } from "./change.js";
import { canReach } from "./overview.js";

/**
 * @param {Page} page
 * @param {Next} next
 * @returns {import("./change.js").Change}
 */
export function makeCodes({ client }, next) {
  return {
    alters: "lock",
    send: (confirmation) => client.setDeviceLock(confirmation, true),
    submit: "newCodesSubmit",
    done: "codesMade",
    next,
  };
}

/** @param {Overview} overview */
export function lockRow({ page, me, factors }) {
  const on = me.deviceLock;
  const off = me.hasPassword ? "lockOff" : "lockOffPlain";
  const detail = on ? say("lockOn", { count: me.recoveryCodesLeft }) : say(off);
  const row = new Row("lock", [say("lock"), " ", badge(on ? "on" : "off", on)], detail);
  const onlyCodes = !canReach(page, me) && !factors.length;

  if (on) {
    const lead = /** @type {const} */ ([
      me.recoveryCodesLeft > 0 && "newCodesLead",
      "othersLoggedOut",
    ]);
    row.offer("newCodes", () => changeIn(page, row, [...lead], makeCodes(page, page.review)));
    if (page.app.secondFactor === "required") return row;
  }
  return row.offer(on ? "turnOff" : "turnOn", () =>
    changeIn(
      page,
      row,
      on
        ? [me.hasPassword ? "turnOffLead" : "turnOffPlain"]
        : ["othersLoggedOut", onlyCodes && "turnOnNoContact"],
      {
        alters: "lock",
        dryRun: () => page.client.dryRun("setDeviceLock", { enabled: !on }),
        send: (confirmation, keep) => page.client.setDeviceLock(confirmation, !on, { keep }),
        submit: on ? "turnOffSubmit" : "turnOnSubmit",
        done: on ? "turnedOff" : "turnedOn",
        next: page.review,
      },
    ),
  );
}

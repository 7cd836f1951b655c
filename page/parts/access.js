import { button, h, uniqueId } from "../ui/dom.js";
import { badge, Row, section } from "../ui/row.js";
import { moment, say } from "../words/language.js";
import { changeIn } from "./change.js";
import { logOut } from "./log-out.js";

/**
 * Each device with its sessions, then the sessions that belong to no device.
 * @param {Overview} overview
 */
export function accessSection(overview) {
  const { page, devices, sessions } = overview;
  const loose = sessions.filter((it) => !devices.some(({ deviceId }) => deviceId === it.deviceId));
  const rows = [
    ...devices.map((device) => deviceRow(overview, device)),
    ...loose.map((session) => looseRow(overview, session)),
    ...(sessions.more ? [new Row("clock", [say("olderSessions")], say("olderSessionsLead"))] : []),
  ];
  return section(
    "devices",
    rows,
    button(say("logOutEverywhere"), () => logOut(page, true), "link"),
  );
}

/**
 * @param {Overview} overview
 * @param {import("../client/saltgate.js").Device} device
 */
function deviceRow(overview, device) {
  const { page, me, devices, sessions, reload } = overview;
  const own = sessions.filter(({ deviceId }) => deviceId === device.deviceId);
  const title = [nameOf(device), " ", device.current && badge("thisDevice")];
  const row = new Row("device", title, say("deviceSince", moment(device.createdAt)));
  const lines = own.map((session) => sessionLine(overview, session));
  row.list(lines.length > 0 && h("ul", { class: "sessions" }, ...lines));
  if (me.deviceLock && devices.length === 1) return row; // the last trusted device has to stay
  const { deviceId, current } = device;
  return row.offer("remove", () =>
    changeIn(
      page,
      row,
      [
        current ? "removeOwnLead" : "removeLead",
        !me.deviceLock && !current && (me.hasPassword ? "removeUnlocked" : "removeUnlockedPlain"),
      ],
      {
        alters: "devices",
        dryRun: () => page.client.dryRun("removeDevice", { deviceId }),
        send: (confirmation, keep) => page.client.removeDevice(confirmation, deviceId, { keep }),
        submit: "removeSubmit",
        danger: true,
        logsOut: current,
        done: "removed",
        next: current ? (notice) => page.loggedOut(notice ?? "removed") : reload,
      },
    ),
  );
}

/**
 * @param {Overview} overview
 * @param {Session} session
 */
function sessionLine(overview, session) {
  const id = uniqueId();
  const text = h(
    "span",
    { id },
    ...(session.clientId ? [nameOf(session), " · "] : []),
    say("sessionSince", moment(session.createdAt)),
    " ",
    session.current && badge("thisSession"),
  );
  const ending = button(say("end"), () => end(overview, session), "link");
  ending.setAttribute("aria-describedby", id);
  return h("li", {}, text, !session.current && ending);
}

/**
 * @param {Overview} overview
 * @param {Session} session
 */
function looseRow(overview, session) {
  const row = new Row("clock", [nameOf(session)], say("sessionSince", moment(session.createdAt)));
  return row.offer("end", () => end(overview, session));
}

/**
 * @param {Overview} overview
 * @param {Session} session
 */
function end({ page, reload }, { sessionId }) {
  return page.attempt(async () => {
    await page.client.logout({ sessionId });
    await reload("ended");
  });
}

/** @param {{ deviceName: string | null }} entry */
function nameOf({ deviceName }) {
  return deviceName?.trim() ? h("bdi", {}, deviceName) : say("unnamedDevice");
}

import { button, h } from "../ui/dom.js";
import { badge, Row, section } from "../ui/row.js";
import { moment, say } from "../words/language.js";
import { askForPassword } from "./confirm.js";

/** @typedef {import("../page.js").Page} Page */

/**
 * @param {Page} page
 * @param {import("../client/saltgate.js").Profile} me
 * @param {import("../client/saltgate.js").Device[]} devices
 */
export function devicesSection(page, me, devices) {
  const lastMustStay = me.deviceLock && devices.length === 1;
  const rows = devices.map((device) => {
    const since = say("deviceSince", moment(device.createdAt));
    const row = new Row("device", title(device, "thisDevice"), since);
    if (lastMustStay) return row;
    return row.offer("remove", () => {
      askForPassword(page, me, row, {
        lead: [say("removeLead")],
        submit: "removeSubmit",
        danger: true,
        async action(password) {
          await page.client.removeDevice(password, device.deviceId);
          await page.showAccount("removed");
        },
      });
    });
  });
  return section("devices", rows);
}

/**
 * @param {Page} page
 * @param {import("../client/saltgate.js").Session[]} sessions
 */
export function sessionsSection(page, sessions) {
  const rows = sessions.map((session) => {
    const since = say("sessionSince", moment(session.createdAt));
    const row = new Row("clock", title(session, "thisSession"), since);
    const end = async () => {
      await page.client.logout({ sessionId: session.sessionId });
      await page.showAccount("ended");
    };
    return session.current ? row : row.offer("end", () => page.attempt(end));
  });
  const endAll = async () => {
    await page.client.logout({ everywhere: true });
    page.showLogIn("loggedOut");
  };
  const everywhere = button(say("logOutEverywhere"), () => page.attempt(endAll), "link");
  return section("sessions", rows, everywhere);
}

/**
 * @param {{ deviceName: string | null, current: boolean }} entry
 * @param {import("../words/language.js").Phrase} mark
 */
function title({ deviceName, current }, mark) {
  return [
    deviceName ? h("bdi", {}, deviceName) : say("unnamedDevice"),
    " ",
    current && badge(mark),
  ];
}

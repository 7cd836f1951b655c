// Recovery codes are shown once, and a reload or a lost reply can take them away unseen. So this
// browser notes a set until it is marked as saved: "=id" is that set, and "!id" any other than id.
import { stored } from "../ui/stored.js";

/**
 * @param {Profile | undefined} user there is none at a reset
 * @param {string} [note]
 */
export const noteCodes = (user, note) => stored(`codes-${user?.userId ?? ""}`, note) ?? "";

/** @param {Profile} me */
export function hasUnsavedCodes(me) {
  const id = me.recoveryCodesId ?? "";
  const fits = (/** @type {string} */ note) =>
    note.startsWith("!") ? note !== `!${id}` : note === `=${id}`;
  const fromReset = noteCodes(undefined);
  if (id && fits(fromReset)) noteCodes(me, `=${id}`);
  if (fits(fromReset) || fromReset.startsWith("!")) noteCodes(undefined, "");
  return Boolean(id) && fits(noteCodes(me));
}

/**
 * Why new codes should be offered on the way in, if they should.
 * @param {Page} page
 * @param {Profile} me
 */
export function codesWanted(page, me) {
  if (page.codesPutOff || page.purpose.blocked || page.purpose.hurried) return undefined;
  if (hasUnsavedCodes(me)) return "codesUnsaved";
  return page.justLoggedIn && me.deviceLock && !me.recoveryCodesLeft ? "codesNone" : undefined;
}

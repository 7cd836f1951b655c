import { NotLoggedIn, SaltgateError } from "../errors.js";
import { isText, pick, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import type { Password } from "../passwords.js";
import { instead } from "../retries.js";
import { confirmByPassword, type Confirmed } from "./confirmed.js";
import { startSession } from "./login.js";
import { changePassword } from "./passwords.js";

export async function setContact(
  parts: Parts,
  { profile: before, password, send }: Confirmed,
  code: string,
): Promise<string> {
  const { retries, tokens } = parts;
  const write = async () => {
    const data = await send("setContact", { code });
    if (data.token) await tokens.keep(data);
    return data;
  };
  const landed = async () => {
    const now = await tokens.send("GET me").catch((error: unknown) => {
      if (!(error instanceof NotLoggedIn)) throw error;
      return logInUnderNewName(parts, before.userId, password);
    });
    return isText(now.contact) && now.contact !== before.contact && now;
  };
  const data = await retries.writeOnce<Fields>(write, landed);
  if (isText(data.account) && data.account !== before.account) {
    await followRename(parts, before.account, data.account, password);
  }
  return pick(data, { contact: isText }).contact;
}

/** A rename ends every session, so its lost reply held the only tokens. Gives /me's reply. */
async function logInUnderNewName(parts: Parts, userId: string, password?: Password) {
  const { codes, credentials, loginFields, tokens } = parts;
  const name = codes.pendingContact;
  const data =
    password && name
      ? await credentials.login(name, password, loginFields).catch(instead(null, SaltgateError))
      : null;
  if (data?.userId !== userId) {
    throw new NotLoggedIn("A reply was lost, and the name may have changed: log in again.");
  }
  await startSession(parts, data);
  return tokens.send("GET me");
}

/** Anyone can ask for a name's salt, so the same salt would link the new name to the old. */
async function followRename(parts: Parts, from: string, to: string, password?: Password) {
  const { migration, salts } = parts;
  await salts.keep(from, undefined);
  await salts.keep(to, undefined);
  if (password) {
    await migration.ruleOut(to);
    // The rename stands whether or not this works.
    await confirmByPassword(parts, password)
      .then((confirmed) => changePassword(parts, confirmed, password, { keepSessions: true }))
      .catch(instead(undefined, SaltgateError));
  } else if (await migration.isRuledOut(from)) {
    await migration.ruleOut(to);
  }
}

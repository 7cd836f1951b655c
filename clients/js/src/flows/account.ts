import { NotLoggedIn } from "../errors.js";
import { isText, listOf, pick, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { readDevices, type RecoveryCodeChange } from "../results.js";
import { instead } from "../retries.js";
import type { Confirmed } from "./confirmed.js";
import { recoveryCodeChange } from "./passwords.js";

export async function deleteAccount(parts: Parts, { profile, send }: Confirmed): Promise<void> {
  const { credentials, retries, salts, tokens } = parts;
  const salt = await retries.repeat(() => salts.fetch(profile.account));
  await retries.writeOnce<unknown>(
    () => send("deleteAccount"),
    () => credentials.isGone(profile.account, salt),
  );
  await tokens.forget(profile.sessionId);
  await salts.keep(profile.account, undefined);
}

export async function setDeviceLock(
  { retries }: Parts,
  { send }: Confirmed,
  enabled: boolean,
): Promise<string[]> {
  // Repeating it replaces the codes that a lost reply held.
  const data = await retries.repeat(() => send("setDeviceLock", { enabled }));
  return enabled ? pick(data, { recoveryCodes: listOf(isText) }).recoveryCodes : [];
}

export async function removeDevice(
  { retries, tokens, vault }: Parts,
  { profile, send }: Confirmed,
  deviceId: string,
): Promise<RecoveryCodeChange> {
  const own = deviceId === (await vault.deviceKey()).id;
  const isUnlisted = (data: Fields) => readDevices(data).every((it) => it.deviceId !== deviceId);
  const reply = await retries.writeOnce<Fields | true>(
    () => send("removeDevice", { deviceId }),
    () => tokens.send("devices").then(isUnlisted, own ? instead(true, NotLoggedIn) : null),
  );
  if (own) await tokens.forget(profile.sessionId);
  return recoveryCodeChange(reply, profile.recoveryCodesLeft > 0);
}

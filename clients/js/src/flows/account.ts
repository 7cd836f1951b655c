import { NotLoggedIn } from "../errors.js";
import type { Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { readChange, readDevices, type RecoveryCodeChange } from "../results.js";
import { instead } from "../retries.js";
import { outcome } from "./changes.js";
import type { Confirmed } from "./confirmed.js";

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

export function setDeviceLock(
  { retries }: Parts,
  { send }: Confirmed,
  enabled: boolean,
): Promise<RecoveryCodeChange> {
  // Repeating it replaces the codes that a lost reply held.
  return retries.repeat(async (replyLost) => ({
    ...readChange(await send("setDeviceLock", { enabled })),
    replyLost,
  }));
}

export async function removeDevice(
  parts: Parts,
  { profile, send }: Confirmed,
  deviceId: string,
): Promise<RecoveryCodeChange> {
  const { retries, tokens, vault } = parts;
  const own = deviceId === (await vault.deviceKey()).id;
  const isUnlisted = (data: Fields) => readDevices(data).every((it) => it.deviceId !== deviceId);
  const reply = await retries.writeOnce<Fields | true>(
    () => send("removeDevice", { deviceId }),
    () => tokens.send("devices").then(isUnlisted, own ? instead(true, NotLoggedIn) : null),
  );
  if (own) await tokens.forget(profile.sessionId);
  return outcome(parts, reply, profile);
}

import { NotLoggedIn, NotPossible } from "../errors.js";
import type { Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { readChange, readDevices, readProfile, type RecoveryCodeChange } from "../results.js";
import { instead } from "../retries.js";
import { outcome } from "./changes.js";
import type { Confirmed } from "./confirmed.js";

export async function deleteAccount(parts: Parts, { profile, send }: Confirmed): Promise<void> {
  const { credentials, retries, salts, tokens } = parts;
  const salt = profile.hasPassword && (await retries.repeat(() => salts.fetch(profile.account)));
  await retries.writeOnce<unknown>(
    () => send("deleteAccount"),
    () => (salt ? credentials.isGone(profile.account, salt) : stillThere(parts)),
  );
  await tokens.forget(profile.sessionId);
  await salts.keep(profile.account, undefined);
}

/** With no salt to look at, only the session's end hints at a deletion, and it has other causes. */
async function stillThere({ tokens }: Parts): Promise<false> {
  if (await tokens.send("GET me").catch(instead(false, NotLoggedIn))) return false;
  const message = "A reply was lost and the session is over: the account is probably deleted.";
  throw new NotLoggedIn(message, { reason: "replyLost" });
}

/** `again` says that a change whose reply was lost has turned the lock on already. */
export function setDeviceLock(
  parts: Parts,
  { profile, send }: Confirmed,
  enabled: boolean,
  again = false,
): Promise<RecoveryCodeChange> {
  // Repeating it replaces the codes that a lost reply held.
  return parts.retries.repeat(async (replyLost) => {
    try {
      return { ...readChange(await send("setDeviceLock", { enabled })), replyLost };
    } catch (error) {
      // A confirmation works once, so what it did cannot be repeated.
      if (!(error instanceof NotPossible && error.reason === "confirm" && (replyLost || again)))
        throw error;
      const now = readProfile(await parts.tokens.send("GET me"));
      const hasNewCodes = now.recoveryCodesId !== profile.recoveryCodesId;
      if (now.deviceLock !== enabled || (enabled && !hasNewCodes)) throw error;
      return { ...readChange({}), recoveryCodesVoided: hasNewCodes, replyLost: true };
    }
  });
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
    () => tokens.send("GET devices").then(isUnlisted, own ? instead(true, NotLoggedIn) : null),
  );
  if (own) await tokens.forget(profile.sessionId);
  return outcome(parts, reply, profile);
}

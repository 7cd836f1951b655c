import { SaltgateError, Unavailable } from "../errors.js";
import { isText, pick, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { readChange, readFactors, readProfile } from "../results.js";
import type { Factor, NewFactor, RecoveryCodeChange } from "../results.js";
import { createPasskey, discardPasskey, newPasskeyRequest } from "../webauthn.js";
import { setDeviceLock } from "./account.js";
import { outcome } from "./changes.js";
import type { Confirmed } from "./confirmed.js";
import { passkeyOptions } from "./passkeys.js";

export function setTotp(parts: Parts, confirmed: Confirmed, code: string): Promise<NewFactor> {
  return add(parts, confirmed, "totp", () => confirmed.send("setTotp", { code }));
}

export async function addPasskey(
  parts: Parts,
  confirmed: Confirmed,
  name?: string,
): Promise<NewFactor> {
  const { signal } = newPasskeyRequest();
  const options = await passkeyOptions(parts, "register");
  const passkey = await createPasskey(options, signal);
  const failures: unknown[] = [];
  const write = () =>
    confirmed.send("addPasskey", { passkey, name }).catch((error: unknown) => {
      failures.push(error);
      throw error;
    });
  try {
    return await add(parts, confirmed, "passkey", write);
  } catch (error) {
    // After an outage the service may hold the passkey, so only a first refusal is certain.
    const [first] = failures;
    if (first instanceof SaltgateError && !(first instanceof Unavailable))
      await discardPasskey(options, passkey);
    throw error;
  }
}

export async function removeFactor(
  parts: Parts,
  { profile, send }: Confirmed,
  factorId: string,
): Promise<RecoveryCodeChange> {
  const { retries, tokens } = parts;
  const reply = await retries.writeOnce<Fields | true>(
    () => send("removeFactor", { factorId }),
    async () =>
      readFactors(await tokens.send("GET factors")).every((it) => it.factorId !== factorId),
  );
  return outcome(parts, reply, profile);
}

async function add(
  parts: Parts,
  confirmed: Confirmed,
  type: Factor["type"],
  write: () => Promise<Fields>,
): Promise<NewFactor> {
  const { call, retries, tokens } = parts;
  const known = new Set(readFactors(await call("GET factors")).map(({ factorId }) => factorId));
  const landed = async () => {
    const factors = readFactors(await tokens.send("GET factors"));
    const added = factors.find((it) => it.type === type && !known.has(it.factorId));
    if (!added) return false;
    // Recovery codes that the lost reply held have to be made again.
    const [before, now] = [confirmed.profile, readProfile(await tokens.send("GET me"))];
    const lostCodes = now.recoveryCodesId
      ? now.recoveryCodesId !== before.recoveryCodesId
      : type === "totp" || (now.deviceLock && !before.deviceLock);
    const made = lostCodes ? await setDeviceLock(parts, confirmed, true, true) : readChange({});
    return { ...made, factorId: added.factorId, removes: [], replyLost: true };
  };
  const read = (data: Fields) => ({ ...pick(data, { factorId: isText }), ...readChange(data) });
  return retries.writeOnce<NewFactor>(() => write().then(read), landed);
}

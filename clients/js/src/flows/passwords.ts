import type { CodeOptions } from "../codes.js";
import { NewDevice, SaltgateError, Throttled, WrongCode, WrongCredentials } from "../errors.js";
import { isText, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { Password } from "../passwords.js";
import { readProfile, readRecoveryCodes, type RecoveryCodeChange } from "../results.js";
import { instead } from "../retries.js";
import type { Confirmed } from "./confirmed.js";

export interface ResetOptions {
  /** The "reset" code, or a recovery code. */
  code?: string;
  /** After `NewDevice`: a recovery code, or with `method` an authenticator app's code. */
  deviceCode?: string;
  method?: CodeOptions["method"];
}

/** A new password that the policy allows. With no `account`, it is for the logged-in one. */
export async function choose(parts: Parts, typed: string, account?: string): Promise<Password> {
  const { call, connection, policy } = parts;
  const password = new Password(typed);
  let names: unknown[] = [];
  if (policy.refuseNames) {
    const app = await connection.describeApp().catch(instead<Fields>({}, SaltgateError));
    names = [account ?? readProfile(await call("me")).account, app.name, connection.app];
  }
  await policy.check(password.text, { names: names.filter(isText), fetch: connection.fetch });
  return password;
}

export async function changePassword(
  { credentials, retries, salts }: Parts,
  { profile, send }: Confirmed,
  chosen: Password,
  keepSessions: boolean,
): Promise<RecoveryCodeChange> {
  const old = await retries.repeat(() => salts.fetch(profile.account));
  const reply = await credentials.replace(profile.account, chosen, { old }, (fields) =>
    send("changePassword", { ...fields, keepSessions }),
  );
  return recoveryCodeChange(reply, !keepSessions && profile.recoveryCodesLeft > 0);
}

export async function resetPassword(
  parts: Parts,
  account: string,
  typed: string,
  { code, deviceCode, method }: ResetOptions,
): Promise<RecoveryCodeChange> {
  const { codes, connection, credentials, retries, salts } = parts;
  const chosen = await choose(parts, typed, account);
  const ticket = await codes.ticket(account, "reset", { code });
  if (!ticket) throw new WrongCode("Resetting a password needs a code, or a recovery code.");
  let deviceTicket = (await codes.ticket(account, "device", { code: deviceCode, method }))?.value;
  const old = await retries
    .repeat(() => salts.fetch(account))
    .catch(instead(undefined, NewDevice, Throttled, WrongCredentials));

  async function send(credential: Fields): Promise<Fields> {
    try {
      const body = { ...credential, ticket: ticket?.value, deviceTicket };
      return await connection.sendFor(account, "resetPassword", body);
    } catch (error) {
      if (!(deviceTicket && error instanceof WrongCode)) throw error;
      // The refusal does not say which ticket is bad, and the other may have cost the user a code.
      await codes.drop(deviceTicket);
      deviceTicket = undefined;
      return send(credential);
    }
  }

  const reply = await credentials
    .replace(account, chosen, { old, least: ticket.cost }, send)
    .catch(async (error: unknown) => {
      if (error instanceof WrongCode) await codes.drop(ticket.value);
      throw error;
    });
  await codes.drop(ticket.value);
  if (deviceTicket) await codes.drop(deviceTicket);
  return recoveryCodeChange(reply, true);
}

/** `reply` is `true` if it was lost, and with it any new codes. */
export function recoveryCodeChange(reply: Fields | true, mayVoid: boolean): RecoveryCodeChange {
  return readRecoveryCodes(reply === true ? { recoveryCodesVoided: mayVoid } : reply);
}

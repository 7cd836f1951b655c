import type { CodeOptions } from "../codes.js";
import type { Cost } from "../cost.js";
import { BadRequest } from "../errors.js";
import { NewDevice, SaltgateError, Throttled, WrongCode, WrongCredentials } from "../errors.js";
import { isText, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { Password } from "../passwords.js";
import { readProfile, type RecoveryCodeChange } from "../results.js";
import { instead } from "../retries.js";
import { kept, outcome, type KeepOptions } from "./changes.js";
import type { Confirmed } from "./confirmed.js";

export interface PasswordOptions extends KeepOptions {
  keepSessions?: boolean;
  /** The name for an account that has none. */
  account?: string;
}

export interface ResetOptions extends KeepOptions {
  /** The "reset" code, or a recovery code. */
  code?: string;
  /** In place of `code`: the ticket in an invitation's link. */
  ticket?: string;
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
    names = [account ?? readProfile(await call("GET me")).account, app.name, connection.app];
  }
  await policy.check(password.text, { names: names.filter(isText), fetch: connection.fetch });
  return password;
}

export async function changePassword(
  parts: Parts,
  { profile, send }: Confirmed,
  chosen: Password,
  { keepSessions = false, account }: PasswordOptions,
): Promise<RecoveryCodeChange> {
  const { credentials, retries, salts } = parts;
  const name = profile.account || account;
  if (!name) throw new BadRequest("This account has no name: give it one, as { account }.");
  if (account && account !== name) throw new BadRequest("This account has a name already.");
  const old = profile.hasPassword ? await retries.repeat(() => salts.fetch(name)) : undefined;
  const reply = await credentials.replace(name, chosen, { old }, (fields) =>
    send("changePassword", { ...fields, keepSessions, account }),
  );
  // With `keepSessions` the codes stay, so there is nothing to find out.
  return outcome(parts, reply, keepSessions ? { ...profile, recoveryCodesLeft: 0 } : profile);
}

export async function resetPassword(
  parts: Parts,
  account: string,
  typed: string,
  options: ResetOptions,
): Promise<RecoveryCodeChange> {
  const { codes, connection, credentials, retries, salts } = parts;
  const keep = kept(options);
  const chosen = await choose(parts, typed, account);
  const reply = await withResetTickets(parts, account, options, async (use, least) => {
    const old = await retries
      .repeat(() => salts.fetch(account))
      .catch(instead(undefined, NewDevice, Throttled, WrongCredentials));
    return credentials.replace(account, chosen, { old, least }, (credential) =>
      use((tickets) =>
        connection.sendFor(account, "resetPassword", { ...credential, ...tickets, ...keep }),
      ),
    );
  });
  await codes.dropAll(account);
  return outcome(parts, reply);
}

type UseTickets = (send: (tickets: Fields) => Promise<Fields>) => Promise<Fields>;

/** Runs a reset or its dry run, and forgets the tickets that prove to be bad. */
export async function withResetTickets<T>(
  parts: Parts,
  account: string,
  options: ResetOptions,
  run: (use: UseTickets, least?: Cost) => Promise<T>,
): Promise<T> {
  const { codes } = parts;
  const { code, deviceCode, method } = options;
  const wasHeld = await codes.holds(account, "reset", code);
  const ticket = options.ticket
    ? { value: options.ticket, cost: undefined }
    : await codes.ticket(account, "reset", { code });
  if (!ticket) throw new WrongCode("Resetting a password needs a code, or a recovery code.");
  let deviceTicket = (await codes.ticket(account, "device", { code: deviceCode, method }))?.value;

  const use: UseTickets = async (send) => {
    try {
      return await send({ ticket: ticket.value, deviceTicket });
    } catch (error) {
      if (!(deviceTicket && error instanceof WrongCode)) throw error;
      // The refusal does not say which ticket is bad, and the other may have cost the user a code.
      await codes.drop(deviceTicket);
      deviceTicket = undefined;
      return use(send);
    }
  };

  try {
    return await run(use, ticket.cost);
  } catch (error) {
    if (!(error instanceof WrongCode)) throw error;
    await codes.drop(ticket.value);
    // A recovery code outlasts the ticket that it was traded for.
    if (wasHeld && !options.ticket) return withResetTickets(parts, account, options, run);
    throw error;
  }
}

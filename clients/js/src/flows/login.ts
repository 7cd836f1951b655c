import type { CodeOptions } from "../codes.js";
import { NewDevice, SaltgateError, WrongCode, WrongCredentials } from "../errors.js";
import { isText, type Fields } from "../fields.js";
import { hasSpare, hasWorkers, warmUp } from "../hashing/hash.js";
import type { Parts } from "../parts.js";
import type { Password } from "../passwords.js";
import type { Login } from "../results.js";
import { instead } from "../retries.js";
import { cancelPasskeyRequest } from "../webauthn.js";
import { PasskeyAnswer } from "./passkeys.js";

export interface PasskeyLoginOptions {
  /** Waits for a pick in an `<input autocomplete="username webauthn">`, and shows no dialog. */
  autofill?: boolean;
  signal?: AbortSignal;
}

export async function prepare(parts: Parts, account?: string, typed?: string): Promise<void> {
  const { connection, headStart, migration, salts, scheme, cost } = parts;
  const hashes = scheme.name === "signed-time";
  const isNamed = isText(account) && account.trim() !== "";
  if (typed === "" || (isText(typed) && !isNamed)) headStart.forget();
  if (typed === "") return;
  if (hashes) warmUp(cost.memoryKib);
  if (!isNamed) return;
  connection.wakeLogin();
  // Under hmac-time, asking for an unknown name's salt counts against the address.
  if (!hashes) return;
  if (isText(typed) && hasWorkers()) {
    headStart.offer(typed, async (password) => {
      const salt = await salts.cached(account);
      if (salt && (await hasSpare())) await scheme.prover(password, salt);
    });
  }
  if (!(await salts.cached(account)) || (await migration.isPossible(account))) {
    await salts.prefetch(account);
  }
}

export async function login(
  parts: Parts,
  account: string,
  typed: string,
  options: CodeOptions,
  paused?: string,
): Promise<Login> {
  const { connection, credentials } = parts;
  const password = parts.headStart.take(typed);
  // With no worker the hash blocks the thread, and nothing can go on beside it.
  if (hasWorkers() && parts.scheme.name === "signed-time") {
    connection.wakeLogin();
    if (!password.isHashed) warmUp(parts.cost.memoryKib);
  }
  const data = await passLock(parts, account, password, options, paused);
  const [started, rotationDue] = await Promise.all([
    startSession(parts, data),
    credentials.rotationDue(account),
  ]);
  return { ...started, rotationDue };
}

async function passLock(
  parts: Parts,
  account: string,
  password: Password,
  options: CodeOptions,
  paused?: string,
): Promise<Fields> {
  const { codes, migration, retries } = parts;
  const wasHeld = await codes.holds(account, "device", options.code);
  const ticket = (await codes.ticket(account, "device", options))?.value;
  try {
    const data = await retries.repeat(() =>
      tryPassword(parts, account, password, { ticket, attempt: paused }),
    );
    if (ticket) await codes.drop(ticket);
    return data;
  } catch (error) {
    if (error instanceof WrongCredentials) throw await migration.explain(account, error);
    if (!(error instanceof NewDevice)) throw error;
    if (options.code === undefined) throw await codes.askForDevice(account, error);
    // A recovery code outlasts the ticket that it was traded for.
    if (wasHeld && !(await codes.holds(account, "device", options.code))) {
      return passLock(parts, account, password, options, paused);
    }
    throw new WrongCode("That code has expired or been used: ask for another.");
  }
}

export async function loginWithPasskey(
  parts: Parts,
  { autofill, signal }: PasskeyLoginOptions,
): Promise<Login> {
  const { connection, loginFields, retries } = parts;
  const answer = new PasskeyAnswer(parts, "login", signal);
  if (!autofill) connection.wakeLogin();
  await (autofill ? answer.waitForAutofill() : answer.ask());
  const send = (fields: Fields) =>
    connection.send("login", { bundleId: connection.app, ...loginFields, ...fields });
  const data = await retries.repeat(() => answer.send(send));
  return { ...(await startSession(parts, data)), rotationDue: false };
}

async function tryPassword(
  parts: Parts,
  account: string,
  password: Password,
  fields: { ticket?: string; attempt?: string },
): Promise<Fields> {
  const { ticket, attempt } = fields;
  try {
    await parts.migration.runIfOffered(account, password, parts.cost, ticket);
    return await parts.credentials.login(account, password, { ...parts.loginFields, ...fields });
  } catch (error) {
    if (!(ticket && error instanceof WrongCode)) throw error;
    // If a login whose reply was lost used the ticket up, this device is trusted now.
    await parts.codes.drop(ticket);
    return tryPassword(parts, account, password, { attempt });
  }
}

/** Stores a login's session, and ends the one that it replaces if the server can be reached. */
export async function startSession(
  { headStart, salts, tokens }: Parts,
  data: Fields,
): Promise<Omit<Login, "rotationDue">> {
  const { session, replaced } = await tokens.keep(data);
  cancelPasskeyRequest();
  headStart.forget();
  // Device lock may have refused this device, which it now knows.
  salts.dropPrefetched();
  if (replaced) await tokens.end(replaced).catch(instead(undefined, SaltgateError));
  const { userId, sessionId } = session;
  const created = data.created === true && { created: true as const };
  return { userId, sessionId, needsFactor: data.needsFactor === true, ...created };
}

// Logins by a sent code or a provider, which may pause for a further step.
import type { CodeOptions } from "../codes.js";
import { BadRequest, LoginPaused, WrongCode } from "../errors.js";
import { isFields, isToken, pick, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import type { Login } from "../results.js";
import { login, startSession } from "./login.js";
import { PasskeyAnswer } from "./passkeys.js";
import type { SignUpOptions } from "./profile.js";
import { providerField, type ProviderAnswer } from "./providers.js";

interface PasswordAnswer extends CodeOptions {
  account: string;
  password: string;
}

/** What a step asks for. */
export type StepAnswer =
  | { totp: string }
  | { recoveryCode: string }
  | { code: string; account?: string }
  | { passkey: true }
  | { skip: true }
  | { userId: string }
  | { provider: ProviderAnswer }
  | PasswordAnswer
  | SignUpOptions;

const ATTEMPT_SECONDS = 600;
const SENT_AS_GIVEN = "account code totp recoveryCode skip userId profile acceptTerms".split(" ");

/** Sends a first answer, or with `attempt` a later one. */
export async function loginBy(parts: Parts, given: Fields, attempt?: string): Promise<Login> {
  const { connection, loginFields, retries } = parts;
  // By name, so that nothing else that the caller's object holds can leave the device.
  const body: Fields = Object.fromEntries(SENT_AS_GIVEN.map((name) => [name, given[name]]));
  if ("provider" in given) body.provider = providerField(given.provider);
  const send = (more?: Fields) =>
    connection.send("login", {
      bundleId: connection.app,
      ...loginFields,
      ...body,
      attempt,
      ...more,
    });
  const passkey = given.passkey === true ? new PasskeyAnswer(parts, "login") : undefined;
  await passkey?.ask();
  const sending = retries.spend(() => (passkey ? passkey.send(send) : send()));
  return { ...(await startSession(parts, await orPause(parts, sending))), rotationDue: false };
}

export async function continueLogin(parts: Parts, given: unknown): Promise<Login> {
  if (!isFields(given)) throw new BadRequest("Give the step's answer as an object: { code }.");
  const attempt = await heldAttempt(parts);
  if (given.password === undefined) return loginBy(parts, given, attempt);
  const { account, password, code, method } = given as Fields & PasswordAnswer;
  return orPause(parts, login(parts, account, password, { code, method }, attempt));
}

export async function sendStepCode(parts: Parts, contact?: string): Promise<void> {
  const purpose = contact === undefined ? "device" : "contact";
  const body = { purpose, contact, attempt: await heldAttempt(parts) };
  await parts.codes.ask(() => parts.connection.send("sendCode", body));
}

async function orPause<T>({ held }: Parts, sending: Promise<T>): Promise<T> {
  try {
    return await sending;
  } catch (error) {
    if (error instanceof LoginPaused) {
      await held.put("login", ATTEMPT_SECONDS, pick(error.data, { attempt: isToken }));
    }
    throw error;
  }
}

async function heldAttempt({ held }: Parts): Promise<string> {
  const paused = await held.get("login");
  if (paused) return paused.attempt;
  throw new WrongCode("No login is paused on this device: start again.", { reason: "attempt" });
}

import { NotPossible, WrongCredentials } from "../errors.js";
import { isFields, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { Password } from "../passwords.js";
import { readProfile, type Profile } from "../results.js";
import { kept, type KeepOptions } from "./changes.js";
import { holdConfirmation, sendConfirmed, type CodeOrProvider } from "./confirmations.js";
import { PasskeyAnswer } from "./passkeys.js";

/**
 * How the user confirms a change: with the password, or with a passkey that is asked for. With no
 * password: by a sent code, a provider, or a `confirm` or login of the last five minutes.
 */
export type Confirmation = string | { passkey: true } | CodeOrProvider | { recent: true };

/** The logged-in account, and the way to call its routes that need a proof. */
export interface Confirmed {
  profile: Profile;
  /** Absent if something else stands in for it. */
  password?: Password;
  send: (route: string, body?: Fields) => Promise<Fields>;
}

export async function confirm(
  parts: Parts,
  confirmation: Confirmation,
  options: KeepOptions = {},
): Promise<Confirmed> {
  const keep = kept(options);
  const confirmed = await confirmBy(parts, confirmation);
  return { ...confirmed, send: (route, body) => confirmed.send(route, { ...keep, ...body }) };
}

async function confirmBy(parts: Parts, confirmation: Confirmation): Promise<Confirmed> {
  const { call, tokens } = parts;
  const given: Fields = isFields(confirmation) ? confirmation : {};
  if (given.passkey === true) {
    const answer = new PasskeyAnswer(parts, "confirm");
    await answer.ask();
    return {
      profile: readProfile(await call("GET me")),
      send: (route, body) => {
        // At /addPasskey, the field `passkey` holds the new one.
        const field = route === "addPasskey" ? "confirm" : "passkey";
        return answer.send(({ passkey }) => tokens.send(route, { ...body, [field]: passkey }));
      },
    };
  }
  if (given.recent === true || "code" in given || "provider" in given) {
    if (given.recent !== true) await holdConfirmation(parts, given);
    const profile = readProfile(await call("GET me"));
    if (profile.hasPassword) {
      throw new NotPossible("This account has a password: confirm with it.", {
        reason: "hasPassword",
      });
    }
    return { profile, send: (route, body) => sendConfirmed(parts, route, body) };
  }
  return confirmByPassword(parts, new Password(confirmation as string));
}

export async function confirmByPassword(parts: Parts, password: Password): Promise<Confirmed> {
  const { call, credentials, tokens } = parts;
  const profile = readProfile(await call("GET me"));
  if (!profile.account) throw new WrongCredentials("This account has no password.");
  return {
    profile,
    password,
    send: (route, body) =>
      credentials.prove(profile.account, password, (prover) => tokens.send(route, body, prover)),
  };
}

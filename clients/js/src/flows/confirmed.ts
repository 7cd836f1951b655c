import { isFields, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { Password } from "../passwords.js";
import { readProfile, type Profile } from "../results.js";
import { kept, type KeepOptions } from "./changes.js";
import { PasskeyAnswer } from "./passkeys.js";

/** How the user confirms a change: with the password, or with a passkey that is asked for. */
export type Confirmation = string | { passkey: true };

/** The logged-in account, and the way to call its routes that need a proof. */
export interface Confirmed {
  profile: Profile;
  /** Absent if a passkey stands in for it. */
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
  if (isFields(confirmation) && (confirmation as Fields).passkey === true) {
    const answer = new PasskeyAnswer(parts, "confirm");
    await answer.ask();
    return {
      profile: readProfile(await call("me")),
      send: (route, body) => {
        // At /addPasskey, the field `passkey` holds the new one.
        const field = route === "addPasskey" ? "confirm" : "passkey";
        return answer.send(({ passkey }) => tokens.send(route, { ...body, [field]: passkey }));
      },
    };
  }
  return confirmByPassword(parts, new Password(confirmation as string));
}

export async function confirmByPassword(parts: Parts, password: Password): Promise<Confirmed> {
  const { call, credentials, tokens } = parts;
  const profile = readProfile(await call("me"));
  return {
    profile,
    password,
    send: (route, body) =>
      credentials.prove(profile.account, password, (prover) => tokens.send(route, body, prover)),
  };
}

// Confirming with no password: a sent code or a provider, traded for what works once.
import { sha256 } from "../bytes.js";
import { BadRequest, WrongCode } from "../errors.js";
import { isFields, isToken, pick, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { providerField, type ProviderAnswer } from "./providers.js";

export type CodeOrProvider = { code: string } | { provider: ProviderAnswer };

const CONFIRMATION_SECONDS = 300;

/** Trades each answer only once, so that a change which was refused can be tried again with it. */
export async function holdConfirmation(parts: Parts, given: unknown): Promise<void> {
  const { held, retries, tokens } = parts;
  if (!isFields(given) || !(given.code ?? given.provider)) {
    throw new BadRequest("Confirm with { code } or { provider }.");
  }
  const body = given.provider ? { provider: providerField(given.provider) } : { code: given.code };
  const from = await sha256(JSON.stringify(body));
  if ((await held.get("confirmed"))?.from === from) return;
  const data = await retries.spend(() => tokens.send("confirm", body));
  const { confirmation } = pick(data, { confirmation: isToken });
  await held.put("confirmed", CONFIRMATION_SECONDS, { confirmation, from });
}

/** With none held, or a dead one, the service decides whether the login is recent enough. */
export async function sendConfirmed(parts: Parts, route: string, body?: Fields): Promise<Fields> {
  const { held, tokens } = parts;
  const confirmation = (await held.get("confirmed"))?.confirmation;
  const data = await tokens.send(route, { ...body, confirmation }).catch((error: unknown) => {
    if (error instanceof WrongCode && error.reason === "confirmation") return undefined;
    throw error;
  });
  await held.drop("confirmed");
  return data ?? tokens.send(route, body);
}

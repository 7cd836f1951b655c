import { NotPossible } from "../errors.js";
import { isFields, isFlag, isText, isTextOrNull, isTime, listOf, pick } from "../fields.js";
import type { Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { rows } from "../results.js";
import { instead } from "../retries.js";

/** What the user has allowed someone else's client. */
export interface Consent {
  consentId: string;
  clientId: string;
  /** If `unlisted`, the client chose it itself. */
  clientName: string;
  unlisted: boolean;
  clientHost: string | null;
  returnsTo: string | null;
  createdAt: number;
  scopes: { scope: string; text: string | null; resource: string | null }[];
  resources: string[];
}

export async function consents({ call }: Parts): Promise<Consent[]> {
  const data = await call("GET consents");
  return pick(data, { consents: listOf(isFields) }).consents.map((row) => ({
    ...pick(
      { unlisted: false, resources: [], ...row },
      {
        consentId: isText,
        clientId: isText,
        clientName: isText,
        unlisted: isFlag,
        clientHost: isTextOrNull,
        returnsTo: isTextOrNull,
        createdAt: isTime,
        resources: listOf(isText),
      },
    ),
    scopes: rows(row, "scopes", { scope: isText, text: isTextOrNull, resource: isTextOrNull }),
  }));
}

export async function removeConsent({ retries, tokens }: Parts, consentId: string): Promise<void> {
  await retries.repeat((unsure) =>
    tokens.send("removeConsent", { consentId }).catch(unsure ? instead({}, NotPossible) : null),
  );
}

export async function answerDevice({ retries, tokens }: Parts, body: Fields): Promise<void> {
  await retries.spend(() => tokens.send("approve", body));
}

import { isText, isTextOrNull, isTime, pick, type Fields, type Shape } from "../fields.js";
import type { Parts } from "../parts.js";
import { rows, type RecoveryCodeChange } from "../results.js";
import { usedUp } from "../retries.js";
import { outcome } from "./changes.js";
import type { Confirmed } from "./confirmed.js";
import { providerField, type ProviderAnswer } from "./providers.js";

/** An account at a provider that opens this one. */
export interface Link {
  linkId: string;
  provider: string;
  /** The provider's, to show. */
  name: string;
  /** As the provider gave it. It proves nothing. */
  email: string | null;
  createdAt: number;
}

const LINK: Shape<Link> = {
  linkId: isText,
  provider: isText,
  name: isText,
  email: isTextOrNull,
  createdAt: isTime,
};

export const readLinks = (data: Fields): Link[] => rows(data, "links", LINK);

export const links = ({ call }: Parts): Promise<Link[]> => call("GET links").then(readLinks);

export async function addLink(
  parts: Parts,
  { send }: Confirmed,
  answer: ProviderAnswer,
): Promise<Link> {
  const { retries, tokens } = parts;
  const provider = providerField(answer);
  const known = (await links(parts)).map(({ linkId }) => linkId);
  let tries = 0;
  const write = async () => {
    const sending = send("addLink", { provider });
    return pick(await (tries++ ? sending.catch(usedUp) : sending), LINK);
  };
  const landed = async () =>
    readLinks(await tokens.send("GET links")).find((it) => !known.includes(it.linkId)) ?? false;
  return retries.writeOnce(write, landed);
}

export async function removeLink(
  parts: Parts,
  { profile, send }: Confirmed,
  linkId: string,
): Promise<RecoveryCodeChange> {
  const { retries, tokens } = parts;
  const reply = await retries.writeOnce<Fields | true>(
    () => send("removeLink", { linkId }),
    async () => readLinks(await tokens.send("GET links")).every((it) => it.linkId !== linkId),
  );
  return outcome(parts, reply, profile);
}

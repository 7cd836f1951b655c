// The link in an e-mail with a login code.
import { base64url } from "jose";
import { isText, matching } from "../fields.js";
import type { Parts } from "../parts.js";
import { parse } from "../replies.js";
import { subjectOf } from "../salts.js";
import { takeFragment } from "../urls.js";

export interface LoginLink {
  account: string;
  code: string;
  /** Whether this device asked for it. If not, the link may lead into a stranger's account. */
  asked: boolean;
}

// As long as the longest code lasts.
const ASKED_SECONDS = 3600;
const isCode = matching(/^\d{6,32}$/);

export async function noteAsked({ held }: Parts, account: string): Promise<void> {
  await held.put("asked", ASKED_SECONDS, { subject: await subjectOf("login", account) });
}

export async function loginLink({ held }: Parts, url?: string | URL): Promise<LoginLink | null> {
  const { account, code } = parse(decoded(takeFragment(url, "login")?.get("login") ?? ""));
  if (!isText(account) || !isCode(code)) return null;
  const asked = (await held.get("asked"))?.subject === (await subjectOf("login", account));
  return { account, code, asked };
}

function decoded(text: string): string {
  try {
    return new TextDecoder().decode(base64url.decode(text));
  } catch {
    return "";
  }
}

// The staff member's session, and the replies that the client has no types for.
import { Client, Management, NotAllowed, NotLoggedIn, SaltgateError, Unavailable } from "saltgate";

const { url = "", icon = "" } = document.body.dataset;
const STAFF = "_staff";
const ROLES = ["viewer", "support", "admin"] as const;

export const URL_OF_SERVICE = url;
export const ICON = icon;
export const ACCOUNT_PAGE = `${url}/?bundleId=${STAFF}`;
export const client = new Client(url, STAFF);

export type Role = (typeof ROLES)[number];

export interface StaffApp {
  bundleId: string;
  name: string;
  role: Role;
}

export interface Staff {
  id: string;
  name: string;
  apps: StaffApp[];
}

export interface Field {
  type: string;
  label: string | null;
  choices: string[];
}

export type Table = Record<string, unknown>;

/** As in saltgate.toml. */
export interface Settings extends Table {
  sign_up: string;
  login: string[];
  jwt_seconds: number;
  fields: Record<string, Field>;
  clients: Record<string, Table & { name?: string | null }>;
  webhooks: Record<string, Table>;
}

export const reaches = (held: Role, needed: Role) => ROLES.indexOf(held) >= ROLES.indexOf(needed);

export async function get<Reply>(api: Management, path: string, query: Table = {}) {
  return (await api.request("GET", path, query)) as Reply;
}

export const whoIsHere = () => get<Staff>(new Management(client), "me");

/** The gate listens here, to look again at who is logged in and what they may do. */
export const rights = new EventTarget();

/** What to tell of a failed call. A refusal also makes the gate look again. */
export function report(error: unknown): string {
  if (error instanceof NotLoggedIn || error instanceof NotAllowed) {
    rights.dispatchEvent(new Event("doubt"));
  }
  return explain(error);
}

export function explain(error: unknown): string {
  if (error instanceof Unavailable) return "The service did not answer.";
  if (error instanceof SaltgateError) return error.message;
  console.error(error);
  return "The console failed. Reload the page.";
}

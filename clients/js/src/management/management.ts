import { MachineToken, type MachineTokenOptions } from "../backend/machine-token.js";
import type { Client } from "../client.js";
import { AccountExists, BadRequest, NotFound, SaltgateError } from "../errors.js";
import { isText, type Fields } from "../fields.js";
import { readHistory, type HistoryEntry, type HistoryPage } from "../history.js";
import { withDefaults, type ClientOptions } from "../options.js";
import { Password } from "../passwords.js";
import { instead, Retries } from "../retries.js";
import type { Credential } from "../schemes/scheme.js";
import { baseUrl } from "../urls.js";
import { asMachine, send, signedBy, userPath, type Method, type Signer } from "./requests.js";
import { readUser, readUsersPage, readWarnings } from "./users.js";
import type { ManagedUser, NewUser, UserChanges, UserQuery } from "./users.js";
import type { UsersPage, UserSummary, Warning } from "./users.js";

/** `scheme`, `cost` and `passwordPolicy` are for the passwords that `createUser` is given. */
type Common = Pick<ClientOptions, "scheme" | "cost" | "passwordPolicy" | "fetch" | "clock">;
export type ManagementOptions = Common & Omit<MachineTokenOptions, "resource">;

/** How far the service's clock may be behind ours. */
const SKEW_SECONDS = 60;

/**
 * An app's users, for its backend. Any call can throw `Unavailable`, `BadRequest`, `NotAllowed` for
 * a missing scope, or `NotFound` for an unknown user.
 */
export class Management {
  readonly #url: string;
  readonly #sign: Signer;
  readonly #settings: ReturnType<typeof withDefaults>;
  readonly #retries: Retries;

  constructor(url: string, options: ManagementOptions);
  /** As the member of staff who is logged in at `staff`, for the app `bundleId`. */
  constructor(staff: Client, options?: Common & { bundleId?: string });
  constructor(service: string | Client, options: Common & { bundleId?: string } = {}) {
    this.#settings = withDefaults(options.bundleId, options);
    const { fetch, clock } = this.#settings;
    this.#retries = new Retries(clock);
    if (typeof service === "object" && "authFetch" in service) {
      this.#url = service.url;
      this.#sign = signedBy(service.authFetch({ jwt: false }));
    } else {
      this.#url = baseUrl(service);
      const client = { ...(options as ManagementOptions), resource: `${this.#url}/manage` };
      this.#sign = asMachine(fetch, new MachineToken(this.#url, client));
    }
  }

  /** Every user that matches, newest first. It fetches a page when it needs one. */
  async *users(query: UserQuery = {}): AsyncGenerator<UserSummary, void> {
    for await (const page of pages((cursor) => this.usersPage({ ...query, cursor })))
      yield* page.users;
  }

  /** One page of `users`. It also tells whether the list is `incomplete`. */
  async usersPage(query: UserQuery & { cursor?: string | null } = {}): Promise<UsersPage> {
    return readUsersPage(await this.request("GET", "users", { ...query }));
  }

  /** One user, with metadata, ways in and sessions. */
  async user(userId: string): Promise<ManagedUser> {
    return readUser(await this.request("GET", userPath(userId)));
  }

  /**
   * Makes an account. Calling it again makes no second one.
   * @throws `WeakPassword`, or `AccountExists`, whose `data.userId` is the name's holder. With the
   * `reason` "replyLost", this very call may have made it.
   */
  async createUser({ password, ...user }: NewUser): Promise<ManagedUser> {
    const credential =
      password === undefined ? undefined : await this.#hash(password, user.account);
    const since = this.#settings.clock.now() - SKEW_SECONDS;
    return this.#retries.repeat(async (unsure) => {
      try {
        return readUser(await this.#send("POST", "users", { ...user, ...credential?.fields }));
      } catch (error) {
        if (!(unsure && error instanceof AccountExists)) throw error;
        const { rc, data } = error;
        const holder = await this.user(data.userId as string).catch(instead(null, SaltgateError));
        // A stranger may have signed up in between, so the name alone shows nothing.
        const isNew = holder && holder.createdAt >= since;
        if (isNew && (credential ? await this.#hasSalt(holder, credential) : holder.invited))
          return holder;
        const message = "A reply was lost, and the name is taken: perhaps by this very call.";
        throw new AccountExists(message, { rc, data, reason: "replyLost" });
      }
    });
  }

  /** Merges `profile` and `metadata`, and sets `roles` and `disabled`: all of it or nothing. */
  async updateUser(userId: string, changes: UserChanges): Promise<ManagedUser> {
    return readUser(await this.request("PATCH", userPath(userId), { ...changes }));
  }

  /** Deletes the account for good. */
  async deleteUser(userId: string): Promise<{ warnings: Warning[] }> {
    return { warnings: readWarnings(await this.request("DELETE", userPath(userId))) };
  }

  /** The account's logins, refusals and changes, newest first. */
  async *history(userId: string): AsyncGenerator<HistoryEntry, void> {
    for await (const page of pages((cursor) => this.historyPage(userId, cursor)))
      yield* page.entries;
  }

  /** One page of `history`. */
  async historyPage(userId: string, cursor?: string | null): Promise<HistoryPage> {
    return readHistory(await this.request("GET", userPath(userId, "history"), { cursor }));
  }

  /** Logs the user out everywhere. */
  endSessions(userId: string): Promise<ManagedUser> {
    return this.#act(userId, "endSessions");
  }

  /** Ends the waits that wrong passwords and codes have caused. */
  clearLimits(userId: string): Promise<ManagedUser> {
    return this.#act(userId, "clearLimits");
  }

  /** Sends the invitation again, to an account that has never been used. */
  invite(userId: string, options: { language?: string } = {}): Promise<ManagedUser> {
    return this.#act(userId, "invite", options);
  }

  /** Turns device lock off, as `saltgate admin` does. It needs the scope users:recover. */
  liftLock(userId: string): Promise<ManagedUser> {
    return this.#act(userId, "liftLock");
  }

  /** Hands the account to whoever reads `contact`. It needs the scope users:recover. */
  recover(userId: string, options: { contact: string; language?: string }): Promise<ManagedUser> {
    return this.#act(userId, "recover", options);
  }

  /** Calls any route under /manage, such as "overview". A POST is not repeated in an outage. */
  async request(method: Method, path: string, fields: Fields = {}): Promise<Fields> {
    if (method === "POST") return this.#send(method, path, fields);
    return this.#retries.repeat((unsure) =>
      this.#send(method, path, fields).catch(
        unsure && method === "DELETE" ? instead({}, NotFound) : null,
      ),
    );
  }

  async #act(userId: string, action: string, fields: Fields = {}): Promise<ManagedUser> {
    const path = userPath(userId, action);
    return readUser(await this.#retries.repeat(() => this.#send("POST", path, fields)));
  }

  async #send(method: Method, path: string, fields: Fields): Promise<Fields> {
    const root = `${this.#url}/manage/`;
    const url = new URL(root + path);
    if (!url.href.startsWith(root)) throw new BadRequest("The path must be under /manage.");
    const { bundleId } = this.#settings;
    if (bundleId && path !== "me") url.searchParams.set("bundleId", bundleId);
    return send(this.#sign, method, url, fields);
  }

  async #hash(typed: string, account: string): Promise<Credential> {
    const { scheme, cost, policy, fetch } = this.#settings;
    const password = new Password(typed);
    await policy.check(password.text, { names: [account].filter(isText), fetch });
    return scheme.credential(password, cost, false);
  }

  /** A salt that was drawn here at random shows that the account is this call's. */
  async #hasSalt({ account }: ManagedUser, { salt }: Credential): Promise<boolean> {
    if (!salt) return false;
    const { apps } = (await this.request("GET", "me")) as { apps?: { bundleId: string }[] };
    const bundleId = this.#settings.bundleId ?? apps?.[0]?.bundleId;
    const [unsigned, url] = [signedBy(this.#settings.fetch), new URL(`${this.#url}/getSalt`)];
    const asking = send(unsigned, "POST", url, { account, bundleId });
    return (await asking.catch(instead<Fields>({}, SaltgateError))).salt === salt.value;
  }
}

async function* pages<Page extends { cursor: string | null }>(
  get: (cursor: string | null) => Promise<Page>,
): AsyncGenerator<Page, void> {
  let cursor = null;
  do {
    const page: Page = await get(cursor);
    yield page;
    cursor = page.cursor;
  } while (cursor);
}

import { authFetch } from "./auth-fetch.js";
import type { CodeOptions, CodePurpose } from "./codes.js";
import { isFields, isText, pick } from "./fields.js";
import { deleteAccount, removeDevice, setDeviceLock } from "./flows/account.js";
import type { KeepOptions } from "./flows/changes.js";
import { confirm, confirmByPassword, type Confirmation } from "./flows/confirmed.js";
import { setContact } from "./flows/contact.js";
import { dryRun, type Change, type Changes } from "./flows/dry-run.js";
import { addPasskey, removeFactor, setTotp } from "./flows/factors.js";
import { login, loginWithPasskey, prepare, type PasskeyLoginOptions } from "./flows/login.js";
import { logout, type LogoutOptions } from "./flows/logout.js";
import { changePassword, choose, resetPassword, type ResetOptions } from "./flows/passwords.js";
import type { ClientOptions } from "./options.js";
import { assemble, type Parts } from "./parts.js";
import { Password } from "./passwords.js";
import { readApp, readDevices, readFactors, readProfile, readSessions } from "./results.js";
import { withFields } from "./results.js";
import type { AppInfo, Device, Factor, Login, NewFactor, Profile } from "./results.js";
import type { RecoveryCodeChange, Removal, Salt, Session, User } from "./results.js";
import { subscribe } from "./subscriptions.js";
import { readRedirect } from "./urls.js";

/**
 * One device's view of one app on a saltgate service. Clients with the same storage, URL and app
 * are the same device, and share one session: so do a browser's tabs.
 *
 * Any call that reaches the service can throw `Unavailable`, `Throttled` or `BadRequest`, and any
 * that needs a session `NotLoggedIn`. A wrong `confirmation` throws `WrongCredentials`.
 */
export class Client {
  /** The service's URL, with no slash at its end. */
  readonly url: string;
  readonly #parts: Parts;

  /** @param app The bundleId, or `bundleId:hmac-time`. A stack with one app needs none. */
  constructor(url: string, app?: string, options: ClientOptions = {}) {
    this.#parts = assemble(url, app, options);
    this.url = this.#parts.connection.url;
  }

  /** The language of the messages that the user is sent, such as "zh". */
  get language(): string | undefined {
    return this.#parts.connection.language;
  }

  set language(language: string | undefined) {
    this.#parts.connection.language = language;
  }

  /** The app's name, look and rules, for a login page. It needs no session. */
  async app(): Promise<AppInfo> {
    return readApp(await this.#parts.retries.repeat(() => this.#parts.connection.describeApp()));
  }

  /**
   * Makes an account and returns its userId. This does not log in.
   * `code` is the one from `sendCode("register", account)`, which a `verified` app needs.
   * @throws `AccountExists`, `WeakPassword`, `WrongCode`, or `NotAllowed` if sign-up is closed.
   */
  async register(
    account: string,
    password: string,
    { code }: { code?: string } = {},
  ): Promise<string> {
    const chosen = await choose(this.#parts, password, account);
    return this.#parts.credentials.register(account, chosen, code);
  }

  /**
   * Shortens the coming login, and never throws. With no argument it starts the hashing worker.
   * Once the name is complete, pass it: that fetches the salt and wakes the login function.
   * With the password as typed so far, a known device hashes it when the typing pauses. An empty
   * password takes that back. Under `hmac-time` it only wakes the function.
   */
  prepare(account?: string, password?: string): void {
    prepare(this.#parts, account, password).catch(() => undefined);
  }

  /** Fetches and caches an account's salt. The other methods do this when they need to. */
  getSalt(account: string): Promise<Salt> {
    return this.#parts.retries.repeat(() => this.#parts.salts.fetch(account));
  }

  /**
   * Starts a session, and ends the one that this device had.
   * @throws `WrongCredentials`, `AccountDisabled`, `WrongCode`, or `NewDevice` if device lock stops
   * this device. Then call again with a code; the client has had one sent if that can pass the lock.
   */
  login(account: string, password: string, options: CodeOptions = {}): Promise<Login> {
    return login(this.#parts, account, password, options);
  }

  /**
   * Starts a session with a passkey, which also passes device lock.
   * @throws `PasskeyCancelled`, `UnsupportedBrowser`, or `WrongCredentials` for an unknown passkey.
   */
  loginWithPasskey(options: PasskeyLoginOptions = {}): Promise<Login> {
    return loginWithPasskey(this.#parts, options);
  }

  /**
   * Ends this session, another of the account's, or all of them.
   * @throws `Unavailable` if the server was not reached. This device is logged out all the same,
   * unless the call named another session.
   */
  logout(which: LogoutOptions = {}): Promise<void> {
    return logout(this.#parts, which);
  }

  /**
   * Calls `listener` with the stored user or null: soon after this call, and then after each login
   * and logout, in any tab. It sends no request. Returns the function that unsubscribes.
   */
  subscribe(listener: (user: User | null) => void): () => void {
    return subscribe(this.#parts.vault, listener);
  }

  /** The logged-in account, as the service has it now. */
  async me(): Promise<Profile> {
    return readProfile(await this.#parts.call("me"));
  }

  /** Replaces the tokens now, and drops the JWT. The other methods do this when they need to. */
  async refresh(): Promise<void> {
    const { retries, tokens } = this.#parts;
    const session = await tokens.stored();
    await retries.repeat(() => tokens.renew(session));
  }

  /**
   * A JWT for the app's backends, with time left. It is renewed when needed, so ask for each use.
   * @throws `NotAllowed` if the session needs a second factor first.
   */
  jwt(): Promise<string> {
    return this.#parts.retries.repeat(() => this.#parts.tokens.jwt());
  }

  /**
   * A `fetch` that signs requests to these origins, by default the service's, and to no other.
   * With `{ jwt: true }` as the last argument it sends a JWT, and not the session's token.
   */
  authFetch(...args: string[] | [...string[], { jwt?: boolean }]): typeof fetch {
    const last: unknown = args.at(-1);
    const options = isFields(last) && !(last instanceof URL) ? last : undefined;
    const origins = (options ? args.slice(0, -1) : args) as string[];
    const useJwt = Boolean(options?.jwt ?? this.#parts.loginFields.jwt);
    return authFetch(this.#parts, origins.length ? origins : [this.url], useJwt);
  }

  /**
   * Approves an OpenID Connect request, given as its query string, and says where to go next.
   * @throws `NotPossible`, with the `reason` "login" if the request wants a newer login.
   */
  async approve(request: string): Promise<{ redirectTo: string }> {
    return { redirectTo: readRedirect(await this.#parts.call("approve", { request })) };
  }

  /** The account's live sessions, newest first. `more` says that older ones are left out. */
  async sessions(): Promise<Session[] & { more: boolean }> {
    return readSessions(await this.#parts.call("sessions"));
  }

  /**
   * What the method named `change` would take away as a side effect. This needs no confirmation,
   * and spends nothing. To spare some of it, give that method their ids as `keep`.
   * @throws `NotPossible`, with the `reason` "lastWayIn", as the change itself would.
   */
  dryRun<C extends Change>(change: C, what?: Changes[C]): Promise<Removal[]> {
    return dryRun(this.#parts, change, what ?? {});
  }

  /**
   * Sets a new password, which ends every other session unless `keepSessions` is set.
   * @throws `WeakPassword`
   */
  async changePassword(
    confirmation: Confirmation,
    newPassword: string,
    options: Changes["changePassword"] = {},
  ): Promise<RecoveryCodeChange> {
    const chosen = await choose(this.#parts, newPassword);
    const confirmed = await confirm(this.#parts, confirmation, options);
    return changePassword(this.#parts, confirmed, chosen, options.keepSessions ?? false);
  }

  /** Gives the account a new salt, and raises its cost to this client's. Sessions stay. */
  async rotateSalt(password: string): Promise<void> {
    const same = new Password(password);
    await changePassword(this.#parts, await confirmByPassword(this.#parts, same), same, true);
  }

  /** Deletes the account for good, and frees its name. */
  async deleteAccount(confirmation: Confirmation): Promise<void> {
    await deleteAccount(this.#parts, await confirm(this.#parts, confirmation));
  }

  /**
   * Has a code sent, or for "name" the names of a contact's accounts.
   * `to` is a contact for "contact" and "name", and otherwise the account.
   * @throws `CodeNotSent`
   */
  sendCode(purpose: CodePurpose, to: string): Promise<void> {
    return this.#parts.codes.send(purpose, to);
  }

  /**
   * Confirms the contact that `sendCode("contact", ...)` wrote to, and returns it. Where that
   * renames the account, this device stays logged in and a password's salt is renewed.
   * @throws `WrongCode`, or `AccountExists` if the new name is taken.
   */
  async setContact(confirmation: Confirmation, code: string): Promise<string> {
    return setContact(this.#parts, await confirm(this.#parts, confirmation), code);
  }

  /**
   * Checks a code on its own. The next `login` or `resetPassword` then needs none.
   * @throws `WrongCode`
   */
  async verifyCode(
    account: string,
    purpose: "device" | "reset",
    code: string,
    { method }: Pick<CodeOptions, "method"> = {},
  ): Promise<void> {
    await this.#parts.codes.trade(account, purpose, { code, method });
  }

  /**
   * Sets a new password with a "reset" code, a recovery code or an invitation's ticket.
   * This ends every session.
   * @throws `WrongCode`, `WeakPassword`, or `NewDevice` if the account's second factor is needed
   * too. Then call again with `deviceCode`.
   */
  resetPassword(
    account: string,
    newPassword: string,
    options: ResetOptions = {},
  ): Promise<RecoveryCodeChange> {
    return resetPassword(this.#parts, account, newPassword, options);
  }

  /** Turns device lock on or off. Turning it on returns new recovery codes, this once. */
  async setDeviceLock(
    confirmation: Confirmation,
    enabled: boolean,
    options?: KeepOptions,
  ): Promise<string[] & RecoveryCodeChange> {
    const confirmed = await confirm(this.#parts, confirmation, options);
    const change = await setDeviceLock(this.#parts, confirmed, enabled);
    return withFields(change.recoveryCodes, change);
  }

  /** The devices that the account trusts. */
  async devices(): Promise<Device[]> {
    return readDevices(await this.#parts.call("devices"));
  }

  /**
   * Stops trusting a device, and ends its sessions.
   * @throws `NotPossible` for an unknown device, and for the last one while the lock is on.
   */
  async removeDevice(
    confirmation: Confirmation,
    deviceId: string,
    options?: KeepOptions,
  ): Promise<RecoveryCodeChange> {
    return removeDevice(this.#parts, await confirm(this.#parts, confirmation, options), deviceId);
  }

  /** Starts to set up an authenticator app. Show `uri` as a QR code, and `secret` as text. */
  async startTotp(): Promise<{ secret: string; uri: string }> {
    return pick(await this.#parts.call("startTotp"), { secret: isText, uri: isText });
  }

  /**
   * Finishes `startTotp` with a code from the app. This turns device lock on.
   * @throws `WrongCode`
   */
  async setTotp(
    confirmation: Confirmation,
    code: string,
    options?: KeepOptions,
  ): Promise<NewFactor> {
    return setTotp(this.#parts, await confirm(this.#parts, confirmation, options), code);
  }

  /**
   * Has the browser make a passkey, and adds it to the account.
   * @throws `PasskeyCancelled`, `UnsupportedBrowser`, or `NotPossible`.
   */
  async addPasskey(
    confirmation: Confirmation,
    options: KeepOptions & { name?: string } = {},
  ): Promise<NewFactor> {
    return addPasskey(this.#parts, await confirm(this.#parts, confirmation, options), options.name);
  }

  /** The account's authenticator app and passkeys. */
  async factors(): Promise<Factor[]> {
    return readFactors(await this.#parts.call("factors"));
  }

  /**
   * Removes the authenticator app or a passkey.
   * @throws `NotPossible` for an unknown factor, or `NotAllowed` for the last that the app requires.
   */
  async removeFactor(
    confirmation: Confirmation,
    factorId: string,
    options?: KeepOptions,
  ): Promise<RecoveryCodeChange> {
    return removeFactor(this.#parts, await confirm(this.#parts, confirmation, options), factorId);
  }
}

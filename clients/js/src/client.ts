import { authFetch } from "./auth-fetch.js";
import type { CodeOptions, CodePurpose } from "./codes.js";
import { Unavailable } from "./errors.js";
import { isFields, isText, pick } from "./fields.js";
import type { StepAnswer } from "./flows/attempts.js";
import type { KeepOptions } from "./flows/changes.js";
import type { CodeOrProvider } from "./flows/confirmations.js";
import type { Confirmation } from "./flows/confirmed.js";
import type { Consent } from "./flows/consents.js";
import type { Change, Changes } from "./flows/dry-run.js";
import type { Link } from "./flows/links.js";
import type { LoginLink } from "./flows/login-link.js";
import { login, loginWithPasskey, prepare, type PasskeyLoginOptions } from "./flows/login.js";
import { logout, type LogoutOptions } from "./flows/logout.js";
import { choose, type ResetOptions } from "./flows/passwords.js";
import { readValues } from "./flows/profile.js";
import type { ProfileChanges, ProfileValues, SignUpOptions } from "./flows/profile.js";
import type { ProviderAnswer, ProviderOptions, ProviderResult } from "./flows/providers.js";
import type { HistoryPage } from "./history.js";
import type { ClientOptions } from "./options.js";
import { assemble, type Parts } from "./parts.js";
import { Password } from "./passwords.js";
import { readApp, readDevices, readFactors, readProfile, readSessions } from "./results.js";
import { withFields } from "./results.js";
import type { AppInfo, Device, Factor, Login, NewFactor, Profile } from "./results.js";
import type { RecoveryCodeChange, Removal, Salt, Session, User } from "./results.js";
import { subscribe } from "./subscriptions.js";
import { readRedirect } from "./urls.js";

const extras = () =>
  import("./extras.js").catch((cause: unknown) => {
    throw new Unavailable("The client's script extras.js did not load.", { cause });
  });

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
   * @throws `AccountExists`, `WeakPassword`, `WrongCode`, or `NotAllowed` if sign-up is closed,
   * the terms are not accepted or the app refuses.
   */
  async register(
    account: string,
    password: string,
    options: SignUpOptions & { code?: string } = {},
  ): Promise<string> {
    const { code, profile, acceptTerms } = options;
    const chosen = await choose(this.#parts, password, account);
    return this.#parts.credentials.register(account, chosen, { code, profile, acceptTerms });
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
   * Starts a session with the code from `sendCode("login", address)`, and makes the account if the
   * address has none.
   * @throws `WrongCode`, `LoginPaused`, `AccountDisabled` or `NotAllowed`.
   */
  async loginWithCode(address: string, code: string, options: SignUpOptions = {}): Promise<Login> {
    const { loginBy } = await extras();
    return loginBy(this.#parts, { ...options, account: address, code });
  }

  /**
   * Reads the link of a login e-mail, by default from the page's address, or gives null. It sends
   * nothing. Pass it on to `loginWithCode` only if it says `asked`; otherwise show the code.
   */
  async loginLink(url?: string | URL): Promise<LoginLink | null> {
    const { loginLink } = await extras();
    return loginLink(this.#parts, url);
  }

  /** The URL to send the browser to, for a login at one of the app's providers. */
  async startProvider(id: string, options: ProviderOptions = {}): Promise<string> {
    const { startProvider } = await extras();
    return startProvider(this.#parts, id, options);
  }

  /**
   * Reads what the browser came back with, by default from the page's address, or gives null. It
   * sends nothing: give the answer to the method that its `purpose` names, within a minute.
   * @throws `ProviderFailed`
   */
  async finishProvider(url?: string | URL): Promise<ProviderResult | null> {
    const { finishProvider } = await extras();
    return finishProvider(this.#parts, url);
  }

  /** The nonce for a provider's SDK on a phone to put into its ID token. */
  async providerNonce(id: string, options: Pick<ProviderOptions, "purpose"> = {}): Promise<string> {
    const { providerNonce } = await extras();
    return providerNonce(this.#parts, id, options.purpose);
  }

  /**
   * Starts a session with a provider's answer, and makes the account if there is none.
   * @throws `WrongCode`, `LoginPaused`, `AccountDisabled` or `NotAllowed`.
   */
  async loginWithProvider(provider: ProviderAnswer, options: SignUpOptions = {}): Promise<Login> {
    const { loginBy } = await extras();
    return loginBy(this.#parts, { ...options, provider });
  }

  /**
   * Answers the step of the last `LoginPaused`. After a wrong answer, call it again.
   * @throws `LoginPaused` for a further step, or `WrongCode`, with the `reason` "attempt" if the
   * login has to start again.
   */
  async continueLogin(step: StepAnswer): Promise<Login> {
    const { continueLogin } = await extras();
    return continueLogin(this.#parts, step);
  }

  /** Has a code sent for a paused login: to `contact` in that step, with none in "factor". */
  async sendStepCode(contact?: string): Promise<void> {
    const { sendStepCode } = await extras();
    return sendStepCode(this.#parts, contact);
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
    return readProfile(await this.#parts.call("GET me"));
  }

  /** The user's name, picture and locale, and the app's own fields. */
  async profile(): Promise<ProfileValues> {
    return readValues(await this.#parts.call("GET profile"));
  }

  /** Merges `changes` into the profile, where null removes, and returns all of it. */
  async updateProfile(changes: ProfileChanges): Promise<ProfileValues> {
    return readValues(await this.#parts.call("profile", { profile: changes }));
  }

  /**
   * Records that the user has accepted this version of the app's terms.
   * @throws `NotAllowed` if that is not the app's `termsVersion`.
   */
  async acceptTerms(version: string): Promise<void> {
    await this.#parts.call("acceptTerms", { acceptTerms: version });
  }

  /** All that the service holds on the user, but no secret. */
  myData(): Promise<Record<string, unknown>> {
    return this.#parts.call("GET myData");
  }

  /** A page of the account's logins, refusals and changes. Give its `cursor` for the next. */
  async history(cursor?: string | null): Promise<HistoryPage> {
    const { readHistory } = await extras();
    const query = cursor ? `?cursor=${encodeURIComponent(cursor)}` : "";
    return readHistory(await this.#parts.call(`GET history${query}`));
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
   * @throws `NotPossible`, with the `reason` "login" if the request wants a newer login, "terms", or
   * "consent": then ask the user, and call again with `consent: true`.
   */
  async approve(
    request: string,
    options: { consent?: boolean } = {},
  ): Promise<{ redirectTo: string }> {
    const body = { request, consent: options.consent };
    return { redirectTo: readRedirect(await this.#parts.call("approve", body)) };
  }

  /**
   * Logs in the terminal or device that shows `userCode`. Ask the user first.
   * @throws `WrongCode`
   */
  async approveDevice(userCode: string): Promise<void> {
    const { answerDevice } = await extras();
    return answerDevice(this.#parts, { userCode, consent: true });
  }

  /** Tells the device that shows `userCode` that the user said no. */
  async denyDevice(userCode: string): Promise<void> {
    const { answerDevice } = await extras();
    return answerDevice(this.#parts, { userCode, deny: true });
  }

  /** What the user has allowed other people's clients, newest first. */
  async consents(): Promise<Consent[]> {
    const { consents } = await extras();
    return consents(this.#parts);
  }

  /**
   * Withdraws a consent, and ends that client's sessions.
   * @throws `NotPossible` for an unknown one.
   */
  async removeConsent(consentId: string): Promise<void> {
    const { removeConsent } = await extras();
    return removeConsent(this.#parts, consentId);
  }

  /** The account's live sessions, newest first. `more` says that older ones are left out. */
  async sessions(): Promise<Session[] & { more: boolean }> {
    return readSessions(await this.#parts.call("GET sessions"));
  }

  /**
   * What the method named `change` would take away as a side effect. This needs no confirmation,
   * and spends nothing. To spare some of it, give that method their ids as `keep`.
   * @throws `NotPossible`, with the `reason` "lastWayIn", as the change itself would.
   */
  async dryRun<C extends Change>(change: C, what?: Changes[C]): Promise<Removal[]> {
    const { dryRun } = await extras();
    return dryRun(this.#parts, change, what ?? {});
  }

  /**
   * For an account with no password: confirms ahead of a change, which then takes `{ recent: true }`.
   * @throws `WrongCode`
   */
  async confirm(by: CodeOrProvider): Promise<void> {
    const { holdConfirmation } = await extras();
    return holdConfirmation(this.#parts, by);
  }

  /**
   * Sets a new or a first password, which ends every other session unless `keepSessions` is set.
   * An account with no name needs one, as `account`.
   * @throws `WeakPassword`, or `AccountExists` if that name is taken.
   */
  async changePassword(
    confirmation: Confirmation,
    newPassword: string,
    options: Changes["changePassword"] = {},
  ): Promise<RecoveryCodeChange> {
    const { changePassword, confirm } = await extras();
    const chosen = await choose(this.#parts, newPassword, options.account);
    const confirmed = await confirm(this.#parts, confirmation, options);
    return changePassword(this.#parts, confirmed, chosen, options);
  }

  /** Gives the account a new salt, and raises its cost to this client's. Sessions stay. */
  async rotateSalt(password: string): Promise<void> {
    const { changePassword, confirmByPassword } = await extras();
    const same = new Password(password);
    const confirmed = await confirmByPassword(this.#parts, same);
    await changePassword(this.#parts, confirmed, same, { keepSessions: true });
  }

  /** Deletes the account for good, and frees its name. */
  async deleteAccount(confirmation: Confirmation): Promise<void> {
    const { deleteAccount, confirm } = await extras();
    await deleteAccount(this.#parts, await confirm(this.#parts, confirmation));
  }

  /**
   * Has a code sent, or for "name" the names of a contact's accounts.
   * `to` is a contact for "login", "contact" and "name", none for "confirm", and otherwise the
   * account.
   * @throws `CodeNotSent`
   */
  async sendCode(purpose: CodePurpose, to = ""): Promise<void> {
    if (purpose === "login") await (await extras()).noteAsked(this.#parts, to);
    await this.#parts.codes.send(purpose, to);
  }

  /**
   * Confirms the contact that `sendCode("contact", ...)` wrote to, and returns it. Where that
   * renames the account, this device stays logged in and a password's salt is renewed.
   * @throws `WrongCode`, or `AccountExists` if the new name is taken.
   */
  async setContact(confirmation: Confirmation, code: string): Promise<string> {
    const { confirm, setContact } = await extras();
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
  async resetPassword(
    account: string,
    newPassword: string,
    options: ResetOptions = {},
  ): Promise<RecoveryCodeChange> {
    const { resetPassword } = await extras();
    return resetPassword(this.#parts, account, newPassword, options);
  }

  /** Turns device lock on or off. Turning it on returns new recovery codes, this once. */
  async setDeviceLock(
    confirmation: Confirmation,
    enabled: boolean,
    options?: KeepOptions,
  ): Promise<string[] & RecoveryCodeChange> {
    const { setDeviceLock, confirm } = await extras();
    const confirmed = await confirm(this.#parts, confirmation, options);
    const change = await setDeviceLock(this.#parts, confirmed, enabled);
    return withFields(change.recoveryCodes, change);
  }

  /** The devices that the account trusts. */
  async devices(): Promise<Device[]> {
    return readDevices(await this.#parts.call("GET devices"));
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
    const { removeDevice, confirm } = await extras();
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
    const { confirm, setTotp } = await extras();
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
    const { confirm, addPasskey } = await extras();
    return addPasskey(this.#parts, await confirm(this.#parts, confirmation, options), options.name);
  }

  /** The account's authenticator app and passkeys. */
  async factors(): Promise<Factor[]> {
    return readFactors(await this.#parts.call("GET factors"));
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
    const { confirm, removeFactor } = await extras();
    return removeFactor(this.#parts, await confirm(this.#parts, confirmation, options), factorId);
  }

  /** The providers' accounts that open this one. */
  async links(): Promise<Link[]> {
    const { links } = await extras();
    return links(this.#parts);
  }

  /**
   * Lets a provider open the account. Its answer must be one for the purpose "link".
   * @throws `WrongCode`, or `AccountExists` if another account has that link.
   */
  async addLink(confirmation: Confirmation, provider: ProviderAnswer): Promise<Link> {
    const { confirm, addLink } = await extras();
    return addLink(this.#parts, await confirm(this.#parts, confirmation), provider);
  }

  /**
   * Removes a link, and ends the other sessions that it made.
   * @throws `NotPossible` for an unknown link, and for the last way in.
   */
  async removeLink(
    confirmation: Confirmation,
    linkId: string,
    options?: KeepOptions,
  ): Promise<RecoveryCodeChange> {
    const { confirm, removeLink } = await extras();
    return removeLink(this.#parts, await confirm(this.#parts, confirmation, options), linkId);
  }
}

// Made by ../record-javascript.mjs from release 0.2.0. It must still compile.
import { Verifier, Client, PasswordPolicy, BrowserStorage, MemoryStorage, passkeySupport, SaltgateError, AccountExists, WrongCredentials, Throttled, NewDevice, NotLoggedIn, WrongCode, NotPossible, NotAllowed, PasskeyCancelled, UnsupportedBrowser, AccountDisabled, BadRequest, WeakPassword, Unavailable, CodeNotSent, ProtocolError, WrongScheme, StorageError } from "../../../clients/js/src/index.js";
import type { Caller, VerifierOptions, Clock, Cost, Confirmation, ClientOptions, PasswordContext, AppInfo, Device, Factor, Login, NewFactor, Profile, RecoveryCodeChange, Salt, Session, User, SchemeName, ClientStorage, LockMethod } from "../../../clients/js/src/index.js";

declare function fits<Wanted, _Given extends Wanted>(): void;

type ReleasedVerifier = {
  check: (method: string, url: string | URL, headers: RequestHeaders) => Promise<Caller>;
};
fits<ReleasedVerifier, Verifier>();
fits<new (url: string, app: string, options?: VerifierOptions | undefined) => Verifier, typeof Verifier>();
type ReleasedCaller = {
  userId: string;
  sessionId: string;
  roles: string[];
};
fits<ReleasedCaller, Caller>();
type ReleasedVerifierOptions = {
  clientId?: string | undefined;
  clientSecret?: string | undefined;
  introspectJwts?: boolean | undefined;
  fetch?: ((input: URL | RequestInfo, init?: RequestInit | undefined) => Promise<Response>) | undefined;
  clock?: Pick<Clock, "now"> | undefined;
};
fits<VerifierOptions, ReleasedVerifierOptions>();
fits<keyof VerifierOptions, keyof ReleasedVerifierOptions>();
type ReleasedClient = {
  url: string;
  language: string | undefined;
  app: () => Promise<AppInfo>;
  register: (account: string, password: string, { code }?: { code?: string | undefined; }) => Promise<string>;
  prepare: (account?: string | undefined, password?: string | undefined) => void;
  getSalt: (account: string) => Promise<Salt>;
  login: (account: string, password: string, options?: CodeOptions) => Promise<Login>;
  loginWithPasskey: (options?: PasskeyLoginOptions) => Promise<Login>;
  logout: (which?: LogoutOptions) => Promise<unknown>;
  subscribe: (listener: (user: User | null) => void) => () => void;
  me: () => Promise<Profile>;
  refresh: () => Promise<unknown>;
  jwt: () => Promise<string>;
  authFetch: (...args: string[] | [...string[], { jwt?: boolean | undefined; }]) => (input: URL | RequestInfo, init?: RequestInit | undefined) => Promise<Response>;
  approve: (request: string) => Promise<{ redirectTo: string; }>;
  sessions: () => Promise<Session[]>;
  changePassword: (confirmation: Confirmation, newPassword: string, { keepSessions }?: { keepSessions?: boolean | undefined; }) => Promise<RecoveryCodeChange>;
  rotateSalt: (password: string) => Promise<unknown>;
  deleteAccount: (confirmation: Confirmation) => Promise<unknown>;
  sendCode: (purpose: CodePurpose, to: string) => Promise<unknown>;
  setContact: (confirmation: Confirmation, code: string) => Promise<string>;
  verifyCode: (account: string, purpose: "device" | "reset", code: string, { method }?: Pick<CodeOptions, "method">) => Promise<unknown>;
  resetPassword: (account: string, newPassword: string, options?: ResetOptions) => Promise<RecoveryCodeChange>;
  setDeviceLock: (confirmation: Confirmation, enabled: boolean) => Promise<string[]>;
  devices: () => Promise<Device[]>;
  removeDevice: (confirmation: Confirmation, deviceId: string) => Promise<RecoveryCodeChange>;
  startTotp: () => Promise<{ secret: string; uri: string; }>;
  setTotp: (confirmation: Confirmation, code: string) => Promise<NewFactor>;
  addPasskey: (confirmation: Confirmation, { name }?: { name?: string | undefined; }) => Promise<NewFactor>;
  factors: () => Promise<Factor[]>;
  removeFactor: (confirmation: Confirmation, factorId: string) => Promise<unknown>;
};
fits<ReleasedClient, Client>();
fits<new (url: string, app?: string | undefined, options?: ClientOptions) => Client, typeof Client>();
type ReleasedClock = {
  now: () => number;
  sleep: (seconds: number) => Promise<void>;
};
fits<Clock, ReleasedClock>();
fits<ReleasedClock, Clock>();
type ReleasedCost = {
  memoryKib: number;
  iterations: number;
};
fits<Cost, ReleasedCost>();
fits<ReleasedCost, Cost>();
type ReleasedConfirmation = string | { passkey: true; };
fits<Confirmation, ReleasedConfirmation>();
type ReleasedClientOptions = {
  scheme?: SchemeName | undefined;
  storage?: ClientStorage | undefined;
  deviceName?: string | undefined;
  cost?: Partial<Cost> | undefined;
  passwordPolicy?: PasswordPolicy | undefined;
  language?: string | undefined;
  jwt?: boolean | undefined;
  migrate?: boolean | undefined;
  fetch?: ((input: URL | RequestInfo, init?: RequestInit | undefined) => Promise<Response>) | undefined;
  clock?: Clock | undefined;
};
fits<ClientOptions, ReleasedClientOptions>();
fits<keyof ClientOptions, keyof ReleasedClientOptions>();
type ReleasedPasswordPolicy = {
  minLength: number;
  refuseCommon: boolean;
  refuseNames: boolean;
  refuseBreached: boolean;
  breachedUrl: string;
  check: (password: string, context?: PasswordContext) => Promise<unknown>;
};
fits<ReleasedPasswordPolicy, PasswordPolicy>();
fits<new ({ minLength, refuseCommon, refuseNames, refuseBreached, breachedUrl, }?: { minLength?: number | undefined; refuseCommon?: boolean | undefined; refuseNames?: boolean | undefined; refuseBreached?: boolean | undefined; breachedUrl?: string | undefined; }) => PasswordPolicy, typeof PasswordPolicy>();
type ReleasedPasswordContext = {
  names?: string[] | undefined;
  fetch?: ((input: URL | RequestInfo, init?: RequestInit | undefined) => Promise<Response>) | undefined;
};
fits<PasswordContext, ReleasedPasswordContext>();
fits<keyof PasswordContext, keyof ReleasedPasswordContext>();
type ReleasedAppInfo = {
  bundleId: string;
  name: string;
  scheme: SchemeName;
  signUp: "open" | "verified" | "invited";
  secondFactor: "optional" | "required";
  language: string;
  migration: boolean;
  accountKind: "contact" | "name" | "email" | "phone";
  channels: string[];
  color: string | null;
  logoUrl: string | null;
  homeUrl: string | null;
  passkeyDomain: string | null;
  passwordPolicy: { refuseNames: boolean; refuseBreached: boolean; };
};
fits<ReleasedAppInfo, AppInfo>();
type ReleasedDevice = {
  deviceId: string;
  deviceName: string | null;
  createdAt: number;
  current: boolean;
};
fits<ReleasedDevice, Device>();
type ReleasedFactor = {
  factorId: string;
  type: "totp" | "passkey";
  name: string | null;
  createdAt: number;
  lastUsedAt: number | null;
};
fits<ReleasedFactor, Factor>();
type ReleasedLogin = {
  needsFactor: boolean;
  rotationDue: boolean;
  userId: string;
  sessionId: string;
};
fits<ReleasedLogin, Login>();
type ReleasedNewFactor = {
  factorId: string;
  recoveryCodes: string[];
};
fits<ReleasedNewFactor, NewFactor>();
type ReleasedProfile = {
  userId: string;
  account: string;
  bundleId: string;
  sessionId: string;
  deviceLock: boolean;
  contact: string | null;
  recoveryCodesLeft: number;
  roles: string[];
  amr: string[];
  needsFactor: boolean;
};
fits<ReleasedProfile, Profile>();
type ReleasedRecoveryCodeChange = {
  recoveryCodes: string[];
  recoveryCodesVoided: boolean;
};
fits<ReleasedRecoveryCodeChange, RecoveryCodeChange>();
type ReleasedSalt = {
  value: string;
  cost?: Cost | undefined;
  utcOffset?: string | undefined;
};
fits<ReleasedSalt, Salt>();
type ReleasedSession = {
  sessionId: string;
  deviceId: string | null;
  clientId: string | null;
  deviceName: string | null;
  createdAt: number;
  current: boolean;
};
fits<ReleasedSession, Session>();
type ReleasedUser = {
  userId: string;
  sessionId: string;
};
fits<ReleasedUser, User>();
type ReleasedSchemeName = "signed-time" | "hmac-time";
fits<SchemeName, ReleasedSchemeName>();
fits<ReleasedSchemeName, SchemeName>();
type ReleasedBrowserStorage = {
  deviceKey: (scope: string) => Promise<CryptoKeyPair>;
  read: (scope: string) => Promise<string | undefined>;
  write: (scope: string, text: string) => Promise<unknown>;
  withLock: <T>(scope: string, task: () => Promise<T>) => Promise<T>;
};
fits<ReleasedBrowserStorage, BrowserStorage>();
fits<new () => BrowserStorage, typeof BrowserStorage>();
type ReleasedMemoryStorage = {
  deviceKey: (scope: string) => Promise<CryptoKeyPair>;
  read: (scope: string) => Promise<string | undefined>;
  write: (scope: string, text: string) => Promise<unknown>;
  withLock: <T>(scope: string, task: () => Promise<T>) => Promise<T>;
};
fits<ReleasedMemoryStorage, MemoryStorage>();
fits<new () => MemoryStorage, typeof MemoryStorage>();
type ReleasedClientStorage = {
  deviceKey: (scope: string) => Promise<CryptoKeyPair>;
  read: (scope: string) => Promise<string | undefined>;
  write: (scope: string, text: string) => Promise<void>;
  withLock: <T>(scope: string, task: () => Promise<T>) => Promise<T>;
};
fits<ClientStorage, ReleasedClientStorage>();
fits<ReleasedClientStorage, ClientStorage>();
fits<() => Promise<{ button: boolean; autofill: boolean; }>, typeof passkeySupport>();
type ReleasedSaltgateError = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedSaltgateError, SaltgateError>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => SaltgateError, typeof SaltgateError>();
fits<Error, SaltgateError>();
type ReleasedAccountExists = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedAccountExists, AccountExists>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => AccountExists, typeof AccountExists>();
fits<SaltgateError, AccountExists>();
type ReleasedWrongCredentials = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedWrongCredentials, WrongCredentials>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => WrongCredentials, typeof WrongCredentials>();
fits<SaltgateError, WrongCredentials>();
type ReleasedThrottled = {
  name: string;
  retryAfter: number;
  rc: number | undefined;
};
fits<ReleasedThrottled, Throttled>();
fits<new (message: string, options: { rc?: number | undefined; retryAfter: number; }) => Throttled, typeof Throttled>();
fits<SaltgateError, Throttled>();
fits<LockMethod, "totp" | "passkey" | "code" | "recoveryCode">();
type ReleasedNewDevice = {
  name: string;
  codeSent: boolean;
  methods: LockMethod[];
  rc: number | undefined;
};
fits<ReleasedNewDevice, NewDevice>();
fits<new (message: string, options?: { rc?: number | undefined; codeSent?: boolean | undefined; methods?: LockMethod[] | undefined; }) => NewDevice, typeof NewDevice>();
fits<SaltgateError, NewDevice>();
type ReleasedNotLoggedIn = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedNotLoggedIn, NotLoggedIn>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => NotLoggedIn, typeof NotLoggedIn>();
fits<SaltgateError, NotLoggedIn>();
type ReleasedWrongCode = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedWrongCode, WrongCode>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => WrongCode, typeof WrongCode>();
fits<SaltgateError, WrongCode>();
type ReleasedNotPossible = {
  name: string;
  reason: string | undefined;
  rc: number | undefined;
};
fits<ReleasedNotPossible, NotPossible>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; reason?: string | undefined; }) => NotPossible, typeof NotPossible>();
fits<SaltgateError, NotPossible>();
type ReleasedNotAllowed = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedNotAllowed, NotAllowed>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => NotAllowed, typeof NotAllowed>();
fits<SaltgateError, NotAllowed>();
type ReleasedPasskeyCancelled = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedPasskeyCancelled, PasskeyCancelled>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => PasskeyCancelled, typeof PasskeyCancelled>();
fits<SaltgateError, PasskeyCancelled>();
type ReleasedUnsupportedBrowser = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedUnsupportedBrowser, UnsupportedBrowser>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => UnsupportedBrowser, typeof UnsupportedBrowser>();
fits<SaltgateError, UnsupportedBrowser>();
type ReleasedAccountDisabled = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedAccountDisabled, AccountDisabled>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => AccountDisabled, typeof AccountDisabled>();
fits<SaltgateError, AccountDisabled>();
type ReleasedBadRequest = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedBadRequest, BadRequest>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => BadRequest, typeof BadRequest>();
fits<SaltgateError, BadRequest>();
type ReleasedWeakPassword = {
  name: string;
  reason: string;
  rc: number | undefined;
};
fits<ReleasedWeakPassword, WeakPassword>();
fits<new (message: string, reason?: "name" | "short" | "common" | "breached" | "other") => WeakPassword, typeof WeakPassword>();
fits<BadRequest, WeakPassword>();
type ReleasedUnavailable = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedUnavailable, Unavailable>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => Unavailable, typeof Unavailable>();
fits<SaltgateError, Unavailable>();
type ReleasedCodeNotSent = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedCodeNotSent, CodeNotSent>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => CodeNotSent, typeof CodeNotSent>();
fits<SaltgateError, CodeNotSent>();
type ReleasedProtocolError = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedProtocolError, ProtocolError>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => ProtocolError, typeof ProtocolError>();
fits<SaltgateError, ProtocolError>();
type ReleasedWrongScheme = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedWrongScheme, WrongScheme>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => WrongScheme, typeof WrongScheme>();
fits<ProtocolError, WrongScheme>();
type ReleasedStorageError = {
  name: string;
  rc: number | undefined;
};
fits<ReleasedStorageError, StorageError>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => StorageError, typeof StorageError>();
fits<SaltgateError, StorageError>();
type RequestHeaders = { get(name: string): string | null | undefined; } | Record<string, string | string[] | undefined>;
type CodePurpose = TicketPurpose | "contact" | "register" | "name";
type TicketPurpose = "device" | "reset";
type CodeOptions = {
  code?: string | undefined;
  method?: "totp" | undefined;
};
type ResetOptions = {
  code?: string | undefined;
  deviceCode?: string | undefined;
  method?: "totp" | undefined;
};
type PasskeyLoginOptions = {
  autofill?: boolean | undefined;
  signal?: AbortSignal | undefined;
};
type LogoutOptions = {
  sessionId?: string | undefined;
  everywhere?: boolean | undefined;
};

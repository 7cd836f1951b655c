// Made by ../record-javascript.mjs from release 0.1.0. It must still compile.
import { Client, PasswordPolicy, BrowserStorage, MemoryStorage, SaltgateError, AccountExists, WrongCredentials, Throttled, NewDevice, NotLoggedIn, WrongCode, NotPossible, AccountDisabled, BadRequest, WeakPassword, Unavailable, CodeNotSent, ProtocolError, WrongScheme, StorageError } from "../../../clients/js/src/index.js";
import type { Clock, Cost, ClientOptions, Device, Login, Profile, Salt, Session, SchemeName, ClientStorage } from "../../../clients/js/src/index.js";

declare function fits<Wanted, _Given extends Wanted>(): void;

type ReleasedClient = {
  authFetch: (...origins: string[]) => (input: RequestInfo | URL, init?: RequestInit | undefined) => Promise<Response>;
  register: (account: string, password: string) => Promise<string>;
  getSalt: (account: string) => Promise<Salt>;
  login: (account: string, password: string, { code }?: { code?: string | undefined; }) => Promise<Login>;
  me: () => Promise<Profile>;
  refresh: () => Promise<unknown>;
  sessions: () => Promise<Session[]>;
  logout: (which?: { sessionId?: string | undefined; everywhere?: boolean | undefined; }) => Promise<unknown>;
  changePassword: (password: string, newPassword: string, { keepSessions }?: { keepSessions?: boolean | undefined; }) => Promise<unknown>;
  rotateSalt: (password: string) => Promise<unknown>;
  deleteAccount: (password: string) => Promise<unknown>;
  sendCode: (purpose: "contact" | "device" | "reset", to: string) => Promise<unknown>;
  setContact: (password: string, code: string) => Promise<string>;
  verifyCode: (account: string, purpose: "device" | "reset", code: string) => Promise<unknown>;
  resetPassword: (account: string, newPassword: string, { code }?: { code?: string | undefined; }) => Promise<unknown>;
  setDeviceLock: (password: string, enabled: boolean) => Promise<string[]>;
  devices: () => Promise<Device[]>;
  removeDevice: (password: string, deviceId: string) => Promise<unknown>;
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
type ReleasedClientOptions = {
  scheme?: SchemeName | undefined;
  storage?: ClientStorage | undefined;
  deviceName?: string | undefined;
  cost?: Partial<Cost> | undefined;
  passwordPolicy?: PasswordPolicy | undefined;
  fetch?: ((input: RequestInfo | URL, init?: RequestInit | undefined) => Promise<Response>) | undefined;
  clock?: Clock | undefined;
};
fits<ClientOptions, ReleasedClientOptions>();
fits<keyof ClientOptions, keyof ReleasedClientOptions>();
type ReleasedPasswordPolicy = {
  minLength: number;
  refuseCommon: boolean;
  check: (password: string) => Promise<unknown>;
};
fits<ReleasedPasswordPolicy, PasswordPolicy>();
fits<new ({ minLength, refuseCommon }?: { minLength?: number | undefined; refuseCommon?: boolean | undefined; }) => PasswordPolicy, typeof PasswordPolicy>();
type ReleasedDevice = {
  deviceId: string;
  deviceName: string | null;
  createdAt: number;
  current: boolean;
};
fits<ReleasedDevice, Device>();
type ReleasedLogin = {
  userId: string;
  sessionId: string;
  rotationDue: boolean;
};
fits<ReleasedLogin, Login>();
type ReleasedProfile = {
  userId: string;
  account: string;
  bundleId: string;
  sessionId: string;
  deviceLock: boolean;
  contact: string | null;
  recoveryCodesLeft: number;
};
fits<ReleasedProfile, Profile>();
type ReleasedSalt = {
  value: string;
  cost?: Cost | undefined;
  utcOffset?: string | undefined;
};
fits<ReleasedSalt, Salt>();
type ReleasedSession = {
  sessionId: string;
  deviceId: string | null;
  deviceName: string | null;
  createdAt: number;
  current: boolean;
};
fits<ReleasedSession, Session>();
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
type ReleasedNewDevice = {
  name: string;
  codeSent: boolean;
  rc: number | undefined;
};
fits<ReleasedNewDevice, NewDevice>();
fits<new (message: string, options?: { rc?: number | undefined; codeSent?: boolean | undefined; }) => NewDevice, typeof NewDevice>();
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
  rc: number | undefined;
};
fits<ReleasedNotPossible, NotPossible>();
fits<new (message: string, options?: { rc?: number | undefined; cause?: unknown; }) => NotPossible, typeof NotPossible>();
fits<SaltgateError, NotPossible>();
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
fits<new (message: string, reason?: "short" | "common" | "other") => WeakPassword, typeof WeakPassword>();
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

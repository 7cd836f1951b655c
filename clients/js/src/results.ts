// What the client's methods return. None of these holds a token. Times are epoch seconds.
import type { Cost } from "./cost.js";
import { isFields, isFlag, isText, isTextOrNull, isTime, isWhole } from "./fields.js";
import { listOf, oneOf, orNull, pick, type Fields, type Shape } from "./fields.js";
import type { SchemeName } from "./schemes/scheme.js";

/** Who is logged in on this device. */
export interface User {
  userId: string;
  sessionId: string;
}

export interface Login extends User {
  /** The app requires a second factor, and this session can only set one up. */
  needsFactor: boolean;
  /** The account's cost is below the client's: call `rotateSalt` while the password is at hand. */
  rotationDue: boolean;
  /** This login made the account. */
  created?: true;
}

export interface Profile {
  userId: string;
  /** "" if the account has no name. */
  account: string;
  bundleId: string;
  sessionId: string;
  deviceLock: boolean;
  contact: string | null;
  recoveryCodesLeft: number;
  /** Changes when the set is replaced, and not when a code is used. */
  recoveryCodesId: string | null;
  /** Whether a new contact renames the account. */
  nameFollowsContact: boolean;
  hasPassword: boolean;
  roles: string[];
  /** How the session was made, in the words of RFC 8176. */
  amr: string[];
  needsFactor: boolean;
  /** The app's terms have changed: call `acceptTerms`. */
  needsTerms: boolean;
}

export interface Device {
  deviceId: string;
  deviceName: string | null;
  createdAt: number;
  current: boolean;
}

export interface Session extends Omit<Device, "deviceId"> {
  sessionId: string;
  deviceId: string | null;
  /** Set for the session of an OpenID Connect client. */
  clientId: string | null;
}

export interface Factor {
  factorId: string;
  type: "totp" | "passkey";
  name: string | null;
  createdAt: number;
  lastUsedAt: number | null;
}

/** Something that a change takes away as a side effect. */
export interface Removal {
  id: string;
  /** "passkey", "totp", "link" or "recoveryCodes". A newer service may have more. */
  type: string;
  name: string | null;
  createdAt: number | null;
  /** Whether `keep` can spare it. */
  keepable: boolean;
}

/** What a change did to the account's recovery codes, and what else it took away. */
export interface RecoveryCodeChange {
  /** New codes, to show this once, or none. */
  recoveryCodes: string[];
  /** Of the new codes. */
  recoveryCodesId: string | null;
  /** The old ones are void, with none in their place. `setDeviceLock(password, true)` makes new ones. */
  recoveryCodesVoided: boolean;
  /** The client could not find out, so `recoveryCodesVoided` only says that they may be. */
  recoveryCodesUnknown: boolean;
  removes: Removal[];
  /** The change was made, but its reply was lost, so `removes` may be incomplete. */
  replyLost: boolean;
}

export interface NewFactor extends RecoveryCodeChange {
  factorId: string;
}

/** What a login page needs to know about the app. */
export interface AppInfo {
  bundleId: string;
  name: string;
  scheme: SchemeName;
  signUp: "open" | "verified" | "invited";
  secondFactor: "optional" | "required";
  language: string;
  migration: boolean;
  accountKind: "name" | "email" | "phone" | "contact";
  /** How the service can send codes: "email", "sms", both or neither. */
  channels: string[];
  color: string | null;
  logoUrl: string | null;
  homeUrl: string | null;
  passkeyDomain: string | null;
  passwordPolicy: { refuseNames: boolean; refuseBreached: boolean };
  /** Which of "password", "passkey" and "code" log in. */
  login: string[];
  providers: { id: string; type: string; name: string }[];
  /** The app's own profile fields. */
  fields: ProfileField[];
  /** The ids of the fields that a new account needs, standard ones too. */
  signUpFields: string[];
  termsUrl: string | null;
  privacyUrl: string | null;
  termsVersion: string | null;
}

export interface ProfileField {
  id: string;
  /** "text", "boolean" or "choice". */
  type: string;
  label: string;
  /** By language. */
  labels: Record<string, string>;
  choices: string[];
}

/** What a password proof needs: `cost` under signed-time, `utcOffset` under hmac-time. */
export interface Salt {
  value: string;
  cost?: Cost;
  utcOffset?: string;
}

const PROFILE: Shape<Profile> = {
  userId: isText,
  account: isText,
  bundleId: isText,
  sessionId: isText,
  deviceLock: isFlag,
  contact: isTextOrNull,
  recoveryCodesLeft: isWhole,
  recoveryCodesId: isTextOrNull,
  nameFollowsContact: isFlag,
  hasPassword: isFlag,
  roles: listOf(isText),
  amr: listOf(isText),
  needsFactor: isFlag,
  needsTerms: isFlag,
};

const DEVICE: Shape<Device> = {
  deviceId: isText,
  deviceName: isTextOrNull,
  createdAt: isTime,
  current: isFlag,
};

const SESSION: Shape<Session> = {
  ...DEVICE,
  sessionId: isText,
  deviceId: isTextOrNull,
  clientId: isTextOrNull,
};

const FACTOR: Shape<Factor> = {
  factorId: isText,
  type: oneOf("totp", "passkey"),
  name: isTextOrNull,
  createdAt: isTime,
  lastUsedAt: orNull(isTime),
};

const REMOVAL: Shape<Removal> = {
  id: isText,
  type: isText,
  name: isTextOrNull,
  createdAt: orNull(isTime),
  keepable: isFlag,
};

const APP: Shape<Omit<AppInfo, "passwordPolicy" | "providers" | "fields">> = {
  bundleId: isText,
  name: isText,
  scheme: oneOf("signed-time", "hmac-time"),
  signUp: oneOf("open", "verified", "invited"),
  secondFactor: oneOf("optional", "required"),
  language: isText,
  migration: isFlag,
  accountKind: oneOf("name", "email", "phone", "contact"),
  channels: listOf(isText),
  color: isTextOrNull,
  logoUrl: isTextOrNull,
  homeUrl: isTextOrNull,
  passkeyDomain: isTextOrNull,
  login: listOf(isText),
  signUpFields: listOf(isText),
  termsUrl: isTextOrNull,
  privacyUrl: isTextOrNull,
  termsVersion: isTextOrNull,
};

const FIELD: Shape<ProfileField> = {
  id: isText,
  type: isText,
  label: isText,
  labels: (value): value is ProfileField["labels"] =>
    isFields(value) && Object.values(value).every(isText),
  choices: listOf(isText),
};

const PAUSE = {
  step: isText,
  methods: listOf(isText),
  suggested: isTextOrNull,
  canSkip: isFlag,
  contact: isTextOrNull,
  fields: listOf(isText),
  termsVersion: isTextOrNull,
  profile: isFields,
};

/** The defaults are for a service that has not been upgraded yet. */
export const readProfile = (data: Fields): Profile =>
  pick(
    {
      roles: [],
      amr: [],
      needsFactor: false,
      needsTerms: false,
      nameFollowsContact: false,
      hasPassword: true,
      ...data,
    },
    PROFILE,
  );

export const readDevices = (data: Fields): Device[] => rows(data, "devices", DEVICE);
export const readSessions = (data: Fields): Session[] & { more: boolean } =>
  withFields(rows(data, "sessions", SESSION), { more: data.more === true });
export const readFactors = (data: Fields): Factor[] => rows(data, "factors", FACTOR);
export const readRemovals = (data: Fields): Removal[] =>
  rows({ removes: data.removes ?? [] }, "removes", REMOVAL, { keepable: true });

export function readApp(data: Fields): AppInfo {
  const { passwordPolicy } = pick(data, { passwordPolicy: isFields });
  const rules = pick(passwordPolicy, { refuseNames: isFlag, refuseBreached: isFlag });
  const all = {
    login: ["password", "passkey"],
    providers: [],
    fields: [],
    signUpFields: [],
    ...data,
  };
  return {
    ...pick(all, APP),
    passwordPolicy: rules,
    providers: rows(all, "providers", { id: isText, type: isText, name: isText }),
    fields: rows(all, "fields", FIELD, { labels: {}, choices: [] }),
  };
}

export function readPause(data: Fields): Fields {
  const all = { methods: [], canSkip: false, accounts: [], fields: [], profile: {}, ...data };
  const accounts = rows(all, "accounts", { userId: isText, account: isText });
  return { ...pick(all, PAUSE), accounts };
}

export function readChange(data: Fields): RecoveryCodeChange {
  const made = pick(data, { recoveryCodes: orNull(listOf(isText)), recoveryCodesId: isTextOrNull });
  return {
    ...made,
    recoveryCodes: made.recoveryCodes ?? [],
    recoveryCodesVoided: data.recoveryCodesVoided === true,
    recoveryCodesUnknown: false,
    removes: readRemovals(data),
    replyLost: false,
  };
}

/** A list that has more to tell, and still compares and prints as a plain one. */
export function withFields<T, F extends object>(list: T[], fields: F): T[] & F {
  return hide([...list], fields);
}

/** Adds fields that no log prints. */
export function hide<T, F extends object>(target: T, fields: F): T & F {
  const hidden = Object.entries(fields).map(
    ([name, value]: [string, unknown]) => [name, { value }] as const,
  );
  return Object.defineProperties(target, Object.fromEntries(hidden)) as T & F;
}

export function rows<T>(data: Fields, name: string, shape: Shape<T>, defaults: Fields = {}): T[] {
  const list = pick(data, { [name]: listOf(isFields) })[name] ?? [];
  return list.map((row) => pick({ ...defaults, ...row }, shape));
}

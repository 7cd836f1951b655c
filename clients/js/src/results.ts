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
}

export interface Profile {
  userId: string;
  account: string;
  bundleId: string;
  sessionId: string;
  deviceLock: boolean;
  contact: string | null;
  recoveryCodesLeft: number;
  roles: string[];
  /** How the session was made, in the words of RFC 8176. */
  amr: string[];
  needsFactor: boolean;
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

export interface NewFactor {
  factorId: string;
  /** New recovery codes, to show this once. Empty if the old ones stand. */
  recoveryCodes: string[];
}

/** What a change did to the account's recovery codes. */
export interface RecoveryCodeChange {
  /** Their replacements, to show this once, or none. */
  recoveryCodes: string[];
  /** They are void, or may be after a lost reply. `setDeviceLock(password, true)` makes new ones. */
  recoveryCodesVoided: boolean;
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
  roles: listOf(isText),
  amr: listOf(isText),
  needsFactor: isFlag,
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

const APP: Shape<Omit<AppInfo, "passwordPolicy">> = {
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
};

/** The defaults are for a service that has not been upgraded yet. */
export const readProfile = (data: Fields): Profile =>
  pick({ roles: [], amr: [], needsFactor: false, ...data }, PROFILE);

export const readDevices = (data: Fields): Device[] => rows(data, "devices", DEVICE);
export const readSessions = (data: Fields): Session[] => rows(data, "sessions", SESSION);
export const readFactors = (data: Fields): Factor[] => rows(data, "factors", FACTOR);

export function readApp(data: Fields): AppInfo {
  const { passwordPolicy } = pick(data, { passwordPolicy: isFields });
  const rules = pick(passwordPolicy, { refuseNames: isFlag, refuseBreached: isFlag });
  return { ...pick(data, APP), passwordPolicy: rules };
}

export function readRecoveryCodes(data: Fields): RecoveryCodeChange {
  const { recoveryCodes } = pick(data, { recoveryCodes: orNull(listOf(isText)) });
  return {
    recoveryCodes: recoveryCodes ?? [],
    recoveryCodesVoided: data.recoveryCodesVoided === true,
  };
}

function rows<T>(data: Fields, name: string, shape: Shape<T>): T[] {
  const list = pick(data, { [name]: listOf(isFields) })[name] ?? [];
  return list.map((row) => pick(row, shape));
}

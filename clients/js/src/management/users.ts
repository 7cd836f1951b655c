// What /manage takes and gives. Times are epoch seconds.
import { isFields, isFlag, isText, isTextOrNull, isTime, isUserId, isWhole } from "../fields.js";
import { listOf, pick, type Fields } from "../fields.js";
import { readLinks, type Link } from "../flows/links.js";
import type { ProfileChanges, ProfileValues } from "../flows/profile.js";
import { readFactors, rows, type Factor } from "../results.js";

export interface UserSummary {
  userId: string;
  /** "" if the account has no name. */
  account: string;
  contact: string | null;
  profile: ProfileValues;
  roles: string[];
  disabled: boolean;
  createdAt: number;
  /** It has no password, and has never logged in. */
  invited: boolean;
}

export interface ManagedUser extends UserSummary {
  metadata: Record<string, unknown>;
  language: string | null;
  /** "set", "none" or "notMoved". */
  password: string;
  deviceLock: boolean;
  recoveryCodesLeft: number;
  termsVersion: string | null;
  factors: Factor[];
  links: Link[];
  devices: { deviceId: string; deviceName: string | null; createdAt: number }[];
  /** The newest 100. */
  sessions: {
    sessionId: string;
    deviceId: string | null;
    deviceName: string | null;
    clientId: string | null;
    createdAt: number;
  }[];
  warnings: Warning[];
}

/** The change was made, but this later step failed. */
export interface Warning {
  step: string;
  text: string;
}

export interface UserQuery {
  /** A whole name, contact or id, or a part of a name, contact or profile name. */
  search?: string;
  /** Only those who have been invited and not come yet. */
  invited?: boolean;
  /** How many a page has at most: 1 to 100. */
  limit?: number;
}

/** A page may be empty and still have a `cursor`. */
export interface UsersPage {
  users: UserSummary[];
  cursor: string | null;
  /** Older accounts are missing until the operator runs `saltgate admin upgrade`. */
  incomplete: boolean;
}

export interface UserChanges {
  /** `profile` and `metadata` are merged, and null removes a key. */
  profile?: ProfileChanges;
  metadata?: Record<string, unknown>;
  roles?: string[];
  disabled?: boolean;
}

export interface NewUser extends Omit<UserChanges, "disabled"> {
  account: string;
  /** It counts as confirmed. */
  contact?: string;
  /** Under signed-time it is hashed here, and never sent. */
  password?: string;
  /** In place of a password: sends an invitation to set one. */
  invite?: boolean;
  language?: string;
}

const SUMMARY = {
  userId: isUserId,
  account: isText,
  contact: isTextOrNull,
  profile: (value: unknown): value is ProfileValues => isFields(value),
  roles: (value: unknown) => listOf(isText)(value),
  disabled: isFlag,
  createdAt: isTime,
  invited: isFlag,
};

const DETAILS = {
  metadata: isFields,
  language: isTextOrNull,
  password: isText,
  deviceLock: isFlag,
  recoveryCodesLeft: isWhole,
  termsVersion: isTextOrNull,
};

const DEVICE = { deviceId: isText, deviceName: isTextOrNull, createdAt: isTime };

export const readWarnings = ({ warnings = [] }: Fields): Warning[] =>
  rows({ warnings }, "warnings", { step: isText, text: isText });

export const readUsersPage = (data: Fields): UsersPage => ({
  users: rows(data, "users", SUMMARY),
  ...pick(data, { cursor: isTextOrNull }),
  incomplete: data.incomplete === true,
});

export const readUser = (data: Fields): ManagedUser => ({
  ...pick(data, SUMMARY),
  ...pick(data, DETAILS),
  factors: readFactors(data),
  links: readLinks(data),
  devices: rows(data, "devices", DEVICE),
  sessions: rows(data, "sessions", {
    ...DEVICE,
    sessionId: isText,
    deviceId: isTextOrNull,
    clientId: isTextOrNull,
  }),
  warnings: readWarnings(data),
});

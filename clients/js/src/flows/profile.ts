import { isFields, pick, type Fields } from "../fields.js";

/** `name`, `givenName`, `familyName`, `picture`, `locale`, and the app's own fields. */
export type ProfileValues = Record<string, string | boolean>;

/** In a merge, null removes. */
export type ProfileChanges = Record<string, string | boolean | null>;

/** What a new account may need: see the app's `signUpFields` and `termsVersion`. */
export interface SignUpOptions {
  profile?: ProfileChanges;
  /** The version of the terms that the user has accepted. */
  acceptTerms?: string;
}

export const readValues = (data: Fields): ProfileValues =>
  pick(data, { profile: isFields }).profile as ProfileValues;

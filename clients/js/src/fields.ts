import { ProtocolError } from "./errors.js";

/** A JSON object whose values are not checked yet. */
export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

type Check<T> = (value: unknown) => value is T;
export type Shape<T> = { [Name in keyof T]: Check<T[Name]> };

export const isText = (value: unknown) => typeof value === "string";
export const isFlag = (value: unknown) => typeof value === "boolean";
export const isWhole = (value: unknown): value is number => Number.isSafeInteger(value);
export const isTextOrNull = (value: unknown) => value === null || isText(value);

export function orNull<T>(check: Check<T>): Check<T | null> {
  return (value): value is T | null => value === null || check(value);
}

export function oneOf<const T>(...known: T[]): Check<T> {
  return (value): value is T => known.some((one) => one === value);
}

export function matching(pattern: RegExp): Check<string> {
  return (value): value is string => isText(value) && pattern.test(value);
}

export function listOf<T>(check: Check<T>): Check<T[]> {
  return (value): value is T[] => Array.isArray(value) && value.every(check);
}

/** Copies the fields that `shape` names out of a reply, so that their types are true. */
export function pick<T>(data: Fields, shape: Shape<T>): T {
  const entries = Object.entries<Check<unknown>>(shape).map(([name, check]) => {
    const value = data[name] ?? null;
    if (!check(value)) throw new ProtocolError(`The server's reply has no valid "${name}".`);
    return [name, value];
  });
  return Object.fromEntries(entries) as T;
}

export const isToken = matching(/^[\w.~-]{1,2048}$/);

/** An imported account keeps its old id, which may hold any character. */
export const isUserId = matching(/^.{1,512}$/su);

/** Far enough for any date, and near enough for `Date`. */
export const isTime = (value: unknown): value is number =>
  isWhole(value) && value >= 0 && value < 2 ** 34;

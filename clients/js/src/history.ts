import { isFields, isText, isTextOrNull, isTime, isWhole, listOf, pick } from "./fields.js";
import type { Fields } from "./fields.js";

/** Something that happened to an account. Repeats on one day are one entry. */
export interface HistoryEntry {
  /** Of the latest. */
  time: number;
  count: number;
  event: string;
  /** "ok", "refused" or "failed". */
  outcome: string;
  /** An English sentence. */
  text: string;
  /** `type` is "user", "stranger", "staff", "client" or "operator". */
  by: { type: string; id?: string; name?: string };
  reason?: string;
  method?: string;
  device?: string;
  client?: string;
}

/** Newest first. Ask again with `cursor` until it is null. */
export interface HistoryPage {
  entries: HistoryEntry[];
  cursor: string | null;
}

const ENTRY = {
  time: isTime,
  count: isWhole,
  event: isText,
  outcome: isText,
  text: isText,
  by: (by: unknown): by is HistoryEntry["by"] => isFields(by) && isText(by.type),
};

export function readHistory(data: Fields): HistoryPage {
  const { entries, cursor } = pick(data, { entries: listOf(isFields), cursor: isTextOrNull });
  return { entries: entries.map((row) => ({ ...row, ...pick(row, ENTRY) })), cursor };
}

import type { UserSummary } from "saltgate";

const DAY = new Intl.DateTimeFormat("en", { dateStyle: "medium" });
const MOMENT = new Intl.DateTimeFormat("en", { dateStyle: "medium", timeStyle: "short" });

export const number = (count: number) => count.toLocaleString("en");

export const counted = (count: number, one: string, many = `${one}s`) =>
  `${number(count)} ${count === 1 ? one : many}`;

/** An account that came by a provider may have neither a name nor a contact. */
export const nameOf = (user: UserSummary) => user.account || user.contact || user.userId;

export function When({ at, exact }: { at: number; exact?: boolean }) {
  const date = new Date(at * 1000);
  return (
    <time dateTime={date.toISOString()} title={date.toString()}>
      {(exact ? MOMENT : DAY).format(date)}
    </time>
  );
}

import { BadRequest } from "../errors.js";
import type { Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { readRemovals, type Removal } from "../results.js";
import { kept, type KeepOptions } from "./changes.js";
import { withResetTickets, type PasswordOptions, type ResetOptions } from "./passwords.js";

/** The changes that can take something away, each with what its dry run must be told. */
export interface Changes {
  changePassword: PasswordOptions;
  resetPassword: ResetOptions & { account: string };
  removeDevice: KeepOptions & { deviceId: string };
  removeFactor: KeepOptions & { factorId: string };
  removeLink: KeepOptions & { linkId: string };
  setDeviceLock: KeepOptions & { enabled: boolean };
  setTotp: KeepOptions;
  addPasskey: KeepOptions;
}

export type Change = keyof Changes;

const WITH_TOKEN = [
  ...["changePassword", "removeDevice", "removeFactor", "removeLink"],
  ...["setDeviceLock", "setTotp", "addPasskey"],
];

export async function dryRun(parts: Parts, change: Change, what: KeepOptions): Promise<Removal[]> {
  const { call, connection, retries } = parts;
  const dry = { ...kept(what), dryRun: true };
  if (change === "resetPassword") {
    const { account, ...options } = what as Changes["resetPassword"];
    const send = (tickets: Fields) =>
      retries.repeat(() => connection.sendFor(account, change, { ...tickets, ...dry }));
    return readRemovals(await withResetTickets(parts, account, options, (use) => use(send)));
  }
  // An older service ignores `dryRun`, and some other routes need no more than the token.
  if (!WITH_TOKEN.includes(change)) throw new BadRequest(`${change} has no dry run.`);
  const { keepSessions, deviceId, factorId, linkId, enabled } = what as Fields;
  const told = { keepSessions, deviceId, factorId, linkId, enabled };
  return readRemovals(await call(change, { ...told, ...dry }));
}

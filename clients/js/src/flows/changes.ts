// What every change that can take something away shares: its dry run, `keep`, and its result.
import { BadRequest, SaltgateError } from "../errors.js";
import { isText, listOf, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { readChange, readProfile, type Profile, type RecoveryCodeChange } from "../results.js";
import { instead } from "../retries.js";

export interface KeepOptions {
  /** Ids from `dryRun`, of what the change is to spare. */
  keep?: string[];
}

/** The field for the request. Options that would be ignored must not let a change go ahead. */
export function kept(options: KeepOptions): KeepOptions {
  if ((options as Fields).dryRun) throw new BadRequest("For a dry run, call dryRun(name, ...).");
  const { keep } = options;
  if (Array.isArray(options) || !(keep === undefined || listOf(isText)(keep))) {
    throw new BadRequest("Give what to spare as { keep: [id, ...] }.");
  }
  return { keep };
}

/** `reply` is `true` if it was lost. Then /me tells what became of the recovery codes. */
export async function outcome(
  { call }: Parts,
  reply: Fields | true,
  before?: Profile,
): Promise<RecoveryCodeChange> {
  if (reply !== true) return readChange(reply);
  const lost = { ...readChange({}), replyLost: true };
  if (before?.recoveryCodesLeft === 0) return lost;
  const now = before && (await call("GET me").then(readProfile, instead(undefined, SaltgateError)));
  if (now?.recoveryCodesLeft === 0) return { ...lost, recoveryCodesVoided: true };
  if (!now?.recoveryCodesId)
    return { ...lost, recoveryCodesVoided: true, recoveryCodesUnknown: true };
  return { ...lost, recoveryCodesVoided: now.recoveryCodesId !== before?.recoveryCodesId };
}

import { BadRequest, NotLoggedIn, NotPossible, SaltgateError, Unavailable } from "../errors.js";
import { isFields, isText, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { instead } from "../retries.js";

export interface LogoutOptions {
  sessionId?: string;
  everywhere?: boolean;
}

export async function logout(parts: Parts, which: LogoutOptions): Promise<void> {
  const { call, retries, tokens } = parts;
  if (!isOneLogout(which)) {
    throw new BadRequest("logout takes nothing, { sessionId } or { everywhere: true }.");
  }
  const own = (await tokens.stored()).sessionId;
  const { sessionId = own, everywhere } = which;
  if (sessionId !== own) return endSessions(parts, { sessionId }, NotPossible);
  if (!everywhere) {
    // Dropped first, so that closing the page during the retries leaves nobody logged in.
    const held = await tokens.forget(own);
    if (held) await retries.repeat(() => tokens.end(held)).catch(notReached("The session"));
    return;
  }
  try {
    // Check the session first, so that a 40003 on a retry means that our logout worked.
    await call("GET me");
    await endSessions(parts, { all: true }, NotLoggedIn);
  } catch (error) {
    notReached("Every session")(error);
  } finally {
    await tokens.forget(own);
  }
}

function notReached(sessions: string) {
  return (cause: unknown): never => {
    if (!(cause instanceof SaltgateError) || cause instanceof NotLoggedIn) throw cause;
    throw new Unavailable(
      `Logged out on this device, but the server was not reached. ${sessions} may live on ` +
        `there: end it after the next login. ${cause.message}`,
      { rc: cause.rc, cause },
    );
  };
}

/** `ifRepeated` is the refusal that shows an earlier try to have worked. */
async function endSessions(
  { retries, tokens }: Parts,
  body: Fields,
  ifRepeated: typeof NotLoggedIn,
): Promise<void> {
  await retries.repeat((unsure) =>
    tokens.send("logout", body).catch(unsure ? instead(undefined, ifRepeated) : null),
  );
}

/** A session's id given bare, or a null one, would be ignored and end this session in its place. */
function isOneLogout(which: unknown): boolean {
  if (!isFields(which)) return false;
  return which.sessionId === undefined || (isText(which.sessionId) && !which.everywhere);
}

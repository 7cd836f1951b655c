import * as errors from "./errors.js";
import { isFields, isText, isWhole, type Fields } from "./fields.js";
import { hide, readPause, readRemovals } from "./results.js";

/** The result codes that the client acts on. */
export const Rc = {
  ok: 0,
  wrongTime: 30002,
  replayed: 30003,
  throttled: 30004,
  noAccountOrNotStored: 40001,
  newDevice: 40002,
  loggedOut: 40003,
  staleToken: 40004,
  notPossible: 40006,
  paused: 40009,
  invalidField: 50001,
} as const;

/** The token has expired or been replaced, and its session lives. */
export class StaleToken extends errors.Unavailable {}

/** A 401 or 403 without saltgate's envelope. */
export class GatewayRefusal extends errors.ProtocolError {}

const LOCK_METHODS = ["code", "totp", "passkey", "recoveryCode"] as const;

const ERRORS: Record<number, typeof errors.SaltgateError | undefined> = {
  10001: errors.AccountExists,
  20001: errors.Unavailable,
  20002: errors.CodeNotSent,
  30001: errors.WrongCredentials,
  40001: errors.WrongCredentials,
  40003: errors.NotLoggedIn,
  40004: StaleToken,
  40005: errors.WrongCode,
  40007: errors.AccountDisabled,
  40008: errors.NotAllowed,
  50001: errors.BadRequest,
  50002: errors.BadRequest,
  50003: errors.BadRequest,
};

/** A response's envelope. A gateway's response has none, and so no `rc`. */
export interface Reply {
  status: number;
  rc: number | undefined;
  data: Fields;
  errorInfo: string;
}

export async function readReply(response: Response): Promise<Reply> {
  const { rc, data, errorInfo } = parse(await response.text());
  return {
    status: response.status,
    rc: isWhole(rc) ? rc : undefined,
    data: isWhole(rc) && isFields(data) ? data : {},
    // Messages end up in terminals and logs, where control characters would act.
    errorInfo: isText(errorInfo) ? errorInfo.replace(/\p{C}/gu, "\ufffd") : "",
  };
}

/** The reply's data, or its typed error. */
export function unwrap({ status, rc, data, errorInfo }: Reply): Fields {
  if (rc === Rc.ok) return data;
  if (rc === undefined) throw gatewayError(status);
  const message = errorInfo || `Refused with rc ${String(rc)}.`;
  const details = { rc, data, reason: isText(data.reason) ? data.reason : undefined };
  if (rc === Rc.throttled) {
    const retryAfter = isWhole(data.retryAfter) ? data.retryAfter : 1;
    throw new errors.Throttled(message, { ...details, retryAfter });
  }
  if (rc === Rc.newDevice) {
    const named: unknown[] | undefined = Array.isArray(data.methods) ? data.methods : undefined;
    const methods = named && LOCK_METHODS.filter((method) => named.includes(method));
    throw new errors.NewDevice(message, { ...details, methods });
  }
  if (rc === Rc.paused) throw hide(new errors.LoginPaused(message, details), readPause(data));
  if (rc === Rc.notPossible) {
    throw new errors.NotPossible(message, { ...details, removes: readRemovals(data) });
  }
  if (rc === Rc.noAccountOrNotStored && status >= 500)
    throw new errors.Unavailable(message, details);
  throw new (ERRORS[rc] ?? errors.ProtocolError)(message, details);
}

export function isRefusal(status: number): boolean {
  return status === 401 || status === 403;
}

/** The JSON object in the text, or an empty one. */
export function parse(text: string): Fields {
  try {
    const value: unknown = JSON.parse(text);
    return isFields(value) ? value : {};
  } catch {
    return {};
  }
}

export function gatewayError(status: number): errors.SaltgateError {
  const http = `HTTP ${String(status)}`;
  if (status >= 500 || status === 408 || status === 429) {
    return new errors.Unavailable(`The service is not answering (${http}): try again later.`);
  }
  if (isRefusal(status)) {
    return new GatewayRefusal(`A gateway refused the request (${http}): check the URL.`);
  }
  if (status === 413) return new errors.BadRequest("The request is too large.");
  // A browser hides a redirect that was not followed behind the status 0.
  if (status === 0 || (status >= 300 && status < 400)) {
    return new errors.ProtocolError("Redirects are never followed: use the service's own URL.");
  }
  return new errors.ProtocolError(`The reply (${http}) is not saltgate's: check the URL.`);
}

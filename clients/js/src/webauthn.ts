// The browser's passkey dialogs, in WebAuthn's JSON form. The browser's own converters are newer
// than passkeys, and password managers' extensions return objects that lack them.
import { base64url } from "jose";
import { BadRequest, NotPossible, PasskeyCancelled, ProtocolError } from "./errors.js";
import { unsupported } from "./features.js";
import { isFields, isText, listOf, orNull, pick, type Fields } from "./fields.js";

/** A page may have only one request open, so each new one ends the last. */
let open: AbortController | undefined;

const hasPasskeys = () => "PublicKeyCredential" in globalThis;

/** Whether this browser can offer a passkey from a button, and in a field's autofill. */
export async function passkeySupport(): Promise<{ button: boolean; autofill: boolean }> {
  try {
    return { button: true, autofill: await PublicKeyCredential.isConditionalMediationAvailable() };
  } catch {
    return { button: hasPasskeys(), autofill: false };
  }
}

export function cancelPasskeyRequest(): void {
  open?.abort();
}

/** Starts a request. Its controller is aborted by `signal`, and by the next request. */
export function newPasskeyRequest(signal?: AbortSignal): AbortController {
  if (!hasPasskeys()) throw unsupported("passkeys");
  cancelPasskeyRequest();
  return (open = following(signal));
}

/** A controller that is also aborted when `signal` is. */
export function following(signal?: AbortSignal): AbortController {
  const controller = new AbortController();
  const abort = () => {
    controller.abort();
  };
  if (signal?.aborted) abort();
  signal?.addEventListener("abort", abort, { signal: controller.signal });
  return controller;
}

export async function createPasskey(options: Fields, signal: AbortSignal): Promise<Fields> {
  const { user } = pick(options, { user: isFields });
  const publicKey = {
    ...options,
    challenge: decode(options.challenge),
    user: { ...user, id: decode(user.id) },
    excludeCredentials: descriptors(options.excludeCredentials),
  } as unknown as PublicKeyCredentialCreationOptions;
  const made = await dialog(signal, () => navigator.credentials.create({ publicKey, signal }));
  const response = made.response as AuthenticatorAttestationResponse;
  return asJson(made, {
    attestationObject: encode(response.attestationObject),
    transports: (response as Partial<typeof response>).getTransports?.(),
  });
}

export async function usePasskey(
  options: Fields,
  signal: AbortSignal,
  mediation?: "conditional",
): Promise<Fields> {
  const publicKey = {
    ...options,
    challenge: decode(options.challenge),
    allowCredentials: descriptors(options.allowCredentials),
  } as unknown as PublicKeyCredentialRequestOptions;
  const request = { publicKey, signal, mediation };
  const used = await dialog(signal, () => navigator.credentials.get(request));
  const response = used.response as AuthenticatorAssertionResponse;
  return asJson(used, {
    authenticatorData: encode(response.authenticatorData),
    signature: encode(response.signature),
    userHandle: response.userHandle ? encode(response.userHandle) : undefined,
  });
}

/** Asks the authenticator to drop a passkey that the service did not take, where browsers can. */
export async function discardPasskey(options: Fields, passkey: Fields): Promise<void> {
  try {
    const { id: rpId } = pick(pick(options, { rp: isFields }).rp, { id: isText });
    await PublicKeyCredential.signalUnknownCredential({ rpId, credentialId: String(passkey.id) });
  } catch {
    // An older browser keeps it, and the user can delete it there.
  }
}

async function dialog(
  signal: AbortSignal,
  show: () => Promise<Credential | null>,
): Promise<PublicKeyCredential> {
  let cause: unknown;
  try {
    const credential = signal.aborted ? null : await show();
    if (credential) return credential as PublicKeyCredential;
  } catch (error) {
    cause = error;
  }
  const name = cause instanceof Error ? cause.name : "";
  if (name === "InvalidStateError") {
    const reason = "duplicate";
    throw new NotPossible("This authenticator has the account's passkey already.", { reason });
  }
  if (name === "SecurityError") {
    const advice = "open it under the app's passkey domain (locally, localhost)";
    throw new BadRequest(`This page may not use the app's passkeys: ${advice}.`, { cause });
  }
  if (name === "NotSupportedError") throw unsupported("passkeys of this kind", cause);
  throw new PasskeyCancelled("No passkey was chosen.", { cause });
}

function asJson(credential: PublicKeyCredential, response: Fields): Fields {
  return {
    id: credential.id,
    rawId: encode(credential.rawId),
    type: credential.type,
    authenticatorAttachment: credential.authenticatorAttachment ?? undefined,
    clientExtensionResults: credential.getClientExtensionResults(),
    response: { clientDataJSON: encode(credential.response.clientDataJSON), ...response },
  };
}

function descriptors(credentials: unknown): Fields[] | undefined {
  const list = pick({ credentials }, { credentials: orNull(listOf(isFields)) }).credentials;
  return list?.map((descriptor) => ({ ...descriptor, id: decode(descriptor.id) }));
}

const encode = (bytes: ArrayBuffer) => base64url.encode(new Uint8Array(bytes));

function decode(text: unknown): Uint8Array {
  try {
    return base64url.decode(pick({ text }, { text: isText }).text);
  } catch (cause) {
    throw new ProtocolError("The server's passkey options are not valid.", { cause });
  }
}

import { PasskeyCancelled, SaltgateError, WrongCredentials } from "../errors.js";
import { unsupported } from "../features.js";
import { isFields, pick, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { Rc } from "../replies.js";
import { following, newPasskeyRequest, passkeySupport, usePasskey } from "../webauthn.js";

// A challenge lasts five minutes, and a form can stay open for longer.
const AUTOFILL_MILLISECONDS = 240_000;

export async function passkeyOptions(
  { call, connection, retries }: Parts,
  purpose: "register" | "login" | "confirm",
): Promise<Fields> {
  const forLogin = () => connection.send("passkeyOptions", { purpose, bundleId: connection.app });
  const data = await (purpose === "login"
    ? retries.repeat(forLogin)
    : call("passkeyOptions", { purpose }));
  return pick(data, { options: isFields }).options;
}

/** A passkey's answer for the length of one call, so that a retry does not ask the user again. */
export class PasskeyAnswer {
  #answer: Fields | undefined;
  #sent = false;

  constructor(
    private readonly parts: Parts,
    private readonly purpose: "login" | "confirm",
    private readonly signal?: AbortSignal,
  ) {}

  /** Shows the dialog, unless it has been answered. */
  async ask(): Promise<Fields> {
    if (this.#answer) return this.#answer;
    const { signal } = newPasskeyRequest(this.signal);
    this.#answer = await usePasskey(await passkeyOptions(this.parts, this.purpose), signal);
    return this.#answer;
  }

  /** Waits until the user picks a passkey from a field's suggestions. */
  async waitForAutofill(): Promise<void> {
    const request = newPasskeyRequest(this.signal).signal;
    if (!(await passkeySupport()).autofill) throw unsupported("autofill for passkeys");
    while (!this.#answer) {
      const options = await passkeyOptions(this.parts, this.purpose);
      const round = following(request);
      const timer = setTimeout(() => {
        round.abort();
      }, AUTOFILL_MILLISECONDS);
      try {
        this.#answer = await usePasskey(options, round.signal, "conditional");
      } catch (error) {
        const timeIsUp = round.signal.aborted && !request.aborted;
        if (!(error instanceof PasskeyCancelled && timeIsUp)) throw error;
      } finally {
        clearTimeout(timer);
      }
    }
  }

  async send(request: (fields: { passkey: Fields }) => Promise<Fields>): Promise<Fields> {
    const [passkey, isRetry] = [await this.ask(), this.#sent];
    this.#sent = true;
    try {
      return await request({ passkey });
    } catch (error) {
      // A request whose reply was lost may have used up the challenge, and the signature's counter.
      const replayed = error instanceof SaltgateError && error.rc === Rc.replayed;
      if (!(isRetry && (replayed || error instanceof WrongCredentials))) throw error;
      [this.#answer, this.#sent] = [undefined, false];
      return this.send(request);
    }
  }
}

import { utf8 } from "./bytes.js";
import { BadRequest } from "./errors.js";

const MAX_BYTES = 1024;

/** A password for the length of one login or change, with the keys derived from it, which retries reuse. */
export class Password {
  readonly text: string;
  readonly #derived = new Map<string, Promise<string>>();

  /** NFC and no trimming: the same bytes on every device. */
  constructor(
    readonly typed: string,
    readonly unwanted?: AbortSignal,
  ) {
    if (typeof typed !== "string" || !typed) throw new BadRequest("The password is empty.");
    // NFC shortens text less than fourfold, and is slow on a long run of combining marks.
    this.text = typed.length > 4 * MAX_BYTES ? typed : typed.normalize("NFC");
    if (utf8(this.text).length > MAX_BYTES) {
      throw new BadRequest("A password can be at most 1,024 bytes long.");
    }
    // UTF-8 would turn every lone surrogate into the same character.
    if (/\p{Surrogate}/u.test(this.text))
      throw new BadRequest("The password is not valid Unicode.");
  }

  /** Whether a key is there, or on its way. */
  get isHashed(): boolean {
    return this.#derived.size > 0;
  }

  derive(label: string, compute: (text: string) => Promise<string>): Promise<string> {
    const key = this.#derived.get(label) ?? compute(this.text);
    this.#derived.set(label, key);
    key.catch(() => this.#derived.delete(label));
    return key;
  }
}

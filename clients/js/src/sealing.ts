// A file of its own in the build, so that only a user who is moving in downloads it.
import { CompactEncrypt } from "jose";

const BLOCK_BYTES = 512;

/** The JSON as a compact JWE for this key. */
export function seal(content: object, key: CryptoKey, kid: string): Promise<string> {
  const json = new TextEncoder().encode(JSON.stringify(content));
  // JSON may end in spaces, and these hide the password's length.
  const padded = new Uint8Array(Math.ceil(json.length / BLOCK_BYTES) * BLOCK_BYTES).fill(0x20);
  padded.set(json);
  return new CompactEncrypt(padded)
    .setProtectedHeader({ alg: "ECDH-ES", enc: "A256GCM", kid })
    .encrypt(key);
}

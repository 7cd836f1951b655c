import { randomHex, toHex, utf8 } from "../bytes.js";
import { matching, pick } from "../fields.js";
import { hash } from "../hashing/hash.js";
import type { Scheme } from "./scheme.js";

export const hmacTime: Scheme = {
  name: "hmac-time",

  readSalt(data) {
    const { salt, utcOffset } = pick(data, {
      salt: matching(/^[0-9a-f]{40}$/),
      utcOffset: matching(/^[+-]([01]\d|2[0-3]):[0-5]\d$/),
    });
    return { value: salt, utcOffset };
  },

  credential(password, _cost, replacing) {
    return Promise.resolve({ fields: { [replacing ? "newPassword" : "password"]: password.text } });
  },

  async prover(password, { value, utcOffset = "+00:00" }) {
    const secret = await hmacSha1(value, password.text);
    let lastMinute = "";
    return {
      async prove({ now }) {
        lastMinute = minute(now, utcOffset);
        const nonce = randomHex(16);
        const text = `${secret}${lastMinute}:${nonce}`;
        return { password: await hash({ hash: "md5", text }), nonce };
      },
      dependedOnWrongTime: (now) => minute(now, utcOffset) !== lastMinute,
    };
  },
};

async function hmacSha1(salt: string, password: string): Promise<string> {
  const algorithm = { name: "HMAC", hash: "SHA-1" };
  const key = await crypto.subtle.importKey("raw", utf8(salt), algorithm, false, ["sign"]);
  return toHex(new Uint8Array(await crypto.subtle.sign("HMAC", key, utf8(password))));
}

/** `yyyyMMddHHmm` at an offset such as "+08:00". */
function minute(now: number, utcOffset: string): string {
  // Midnight of the epoch in that zone is as far before the epoch as the zone is ahead of UTC.
  const shifted = new Date(now * 1000 - Date.parse(`1970-01-01T00:00:00${utcOffset}`));
  return shifted.toISOString().slice(0, 16).replace(/\D/g, "");
}

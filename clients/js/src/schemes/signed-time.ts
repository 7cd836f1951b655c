import { SignJWT } from "jose";
import { fromHex, randomHex } from "../bytes.js";
import { DEFAULT_COST, readCost } from "../cost.js";
import { unsupported } from "../features.js";
import { isFields, matching, pick } from "../fields.js";
import { hash } from "../hashing/hash.js";
import type { Password } from "../passwords.js";
import type { Salt } from "../results.js";
import type { Scheme } from "./scheme.js";

// WebCrypto takes an Ed25519 seed only inside PKCS #8, whose header is fixed (RFC 8410 section 7).
const PKCS8_HEADER = "302e020100300506032b657004220420";

export const signedTime: Scheme = {
  name: "signed-time",

  readSalt(data) {
    const { salt, kdf } = pick(data, { salt: matching(/^[0-9a-f]{32}$/), kdf: isFields });
    return { value: salt, cost: readCost(kdf) };
  },

  async credential(password, cost) {
    const salt = { value: randomHex(16), cost };
    // Exporting the private key is WebCrypto's only way to compute the public one.
    const { x } = await crypto.subtle.exportKey("jwk", await signingKey(password, salt, true));
    return { fields: { salt: salt.value, publicKey: x, kdf: cost }, salt };
  },

  async prover(password, salt) {
    const key = await signingKey(password, salt, false);
    return {
      async prove({ url, now, deviceId, body }) {
        const claims = { htu: url, iat: now, jti: randomHex(16), jkt: deviceId };
        const proof = await new SignJWT({ ...claims, newKey: body.publicKey })
          .setProtectedHeader({ alg: "Ed25519", typ: "saltgate-proof+jwt" })
          .sign(key);
        return { proof };
      },
      // A wrong time has its own rc here, and is never reported as a wrong password.
      dependedOnWrongTime: () => false,
    };
  },
};

async function signingKey(password: Password, salt: Salt, extractable: boolean) {
  const cost = salt.cost ?? DEFAULT_COST;
  const seed = await password.derive(JSON.stringify(salt), (text) =>
    hash(
      { hash: "argon2id", password: text, salt: fromHex(salt.value), ...cost },
      password.unwanted,
    ),
  );
  const pkcs8 = fromHex(PKCS8_HEADER + seed);
  try {
    return await crypto.subtle.importKey("pkcs8", pkcs8, "Ed25519", extractable, ["sign"]);
  } catch (cause) {
    throw unsupported("Ed25519", cause);
  }
}

// An OpenID provider on loopback, which logs in whomever a test names.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { after } from "node:test";
import { exportJWK, generateKeyPair, SignJWT } from "jose";

export async function provide() {
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const keys = [{ ...(await exportJWK(publicKey)), kid: "k" }];
  const granted = new Map();
  const server = createServer(async (request, response) => {
    const claims = granted.get(new URLSearchParams(await text(request)).get("code"));
    const ends = { authorization_endpoint: `${url}/authorize`, token_endpoint: `${url}/token` };
    const reply = claims
      ? { access_token: "a", id_token: await idToken(claims) }
      : { issuer: url, ...ends, jwks_uri: `${url}/keys`, keys };
    response.setHeader("Content-Type", "application/json").end(JSON.stringify(reply));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  after(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;

  const idToken = (claims) =>
    new SignJWT({ iss: url, aud: "ours", email_verified: true, ...claims })
      .setProtectedHeader({ alg: "ES256", kid: "k" })
      .setIssuedAt()
      .setExpirationTime("5m")
      .sign(privateKey);

  /** The address that a browser ends on. With no claims, the user says no. */
  async function visit(start, claims) {
    const { state, nonce, redirect_uri } = Object.fromEntries(new URL(start).searchParams);
    const code = randomUUID();
    granted.set(code, { nonce, ...claims });
    const query = new URLSearchParams(claims ? { state, code } : { state, error: "access_denied" });
    const back = await fetch(`${redirect_uri}?${query}`, { redirect: "manual" });
    return back.headers.get("location");
  }

  return {
    idToken,
    visit,
    settings: (app, id, more = "") =>
      `[apps.${app}.providers.${id}]\ntype = "oidc"\nissuer = "${url}"\nclient_id = "ours"\n` +
      `secret_env = "PROVIDER_SECRET"\nname = "Corp"\n${more}\n`,
    /** There and back again. */
    answer: async (client, id, purpose, claims) =>
      client.finishProvider(await visit(await client.startProvider(id, { purpose }), claims)),
  };
}

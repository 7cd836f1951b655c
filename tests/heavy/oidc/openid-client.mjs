// A native app on openid-client. It prints each URL that the browser must open, and then a report.
import { once } from "node:events";
import { createServer } from "node:http";
import * as client from "openid-client";

const [issuer, secret, binding] = process.argv.slice(1);
const onLoopback = { execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks] };
const discover = (id, how) => client.discovery(new URL(issuer), id, undefined, how, onLoopback);
const app = await discover("desktop", client.None());
const backend = await discover("server", client.ClientSecretBasic(secret));
const options =
  binding === "dpop" ? { DPoP: client.getDPoPHandle(app, await client.randomDPoPKeyPair()) } : {};

const server = createServer((request, response) => {
  response.end("Back in the app.");
  if (request.url !== "/favicon.ico") server.emit("visit", new URL(request.url, origin));
});
await once(server.listen(0, "127.0.0.1"), "listening");
const origin = `http://127.0.0.1:${server.address().port}`;

async function browse(url) {
  console.log(url.href);
  const [back] = await once(server, "visit");
  return back;
}

async function logIn() {
  const checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
  };
  const url = client.buildAuthorizationUrl(app, {
    redirect_uri: `${origin}/callback`,
    scope: "openid profile",
    state: checks.expectedState,
    nonce: checks.expectedNonce,
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: "S256",
  });
  return client.authorizationCodeGrant(app, await browse(url), checks, undefined, options);
}

const refresh = (tokens) => client.refreshTokenGrant(app, tokens.refresh_token, undefined, options);
const userinfo = (tokens, how = options) =>
  client.fetchUserInfo(app, tokens.access_token, tokens.claims().sub, how);
const outcome = (attempt) =>
  attempt.then(
    () => "accepted",
    (failure) => failure.error ?? failure.status,
  );

const first = await logIn();
const renewed = await refresh(first);
const report = {
  tokenType: first.token_type,
  rotated: renewed.refresh_token !== first.refresh_token,
  userinfo: await userinfo(renewed),
  withNoProof: await outcome(userinfo(renewed, {})),
  activeWithNoProof: (await client.tokenIntrospection(backend, renewed.access_token)).active,
};
await client.tokenRevocation(app, renewed.refresh_token);
report.afterRevocation = [await outcome(refresh(renewed)), await outcome(userinfo(renewed))];

const second = await logIn();
const logout = { id_token_hint: second.id_token, post_logout_redirect_uri: `${origin}/` };
const back = await browse(client.buildEndSessionUrl(app, { ...logout, state: "good bye" }));
report.logoutState = back.searchParams.get("state");
report.afterLogout = await outcome(refresh(second));

console.log(JSON.stringify(report));
server.close();
server.closeAllConnections();

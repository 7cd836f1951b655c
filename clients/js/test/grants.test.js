// Machines, devices and other people's clients, against the real service.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { MachineToken, Management, NotLoggedIn, NotPossible, Verifier } from "saltgate";
import { loseReply, member } from "./support/devices.js";
import { serve } from "./support/server.js";

const [API, BACK] = ["https://api.example.com/notes", "https://tool.example.com/back"];
const CLIENT = { clientId: "reports", clientSecret: "a-secret-that-is-long-enough-for-a-client" };
const server = await serve(
  `[apps.demo]
claims = { plan = "metadata.plan" }
apis."${API}".scopes = { read = "Read your notes", write = "Change your notes" }
clients.tool = { name = "Tool", third_party = true, redirect_uris = ["${BACK}"], scopes = ["read"] }
clients.tv = { grants = ["device_code"], scopes = ["read"] }
[apps.demo.clients.reports]
secret_env = "SECRET"
grants = ["client_credentials"]
scopes = ["read", "users:write"]`,
  { SECRET: CLIENT.clientSecret },
);
const WAYS = [{}, { ...CLIENT, introspectJwts: true }];
const bearer = (token) => ["GET", API, { authorization: `Bearer ${token}` }];
const verifier = (options) => new Verifier(server.url, "demo", options);

async function post(route, form) {
  const body = new URLSearchParams(form);
  return (await fetch(`${server.url}/${route}`, { method: "POST", body })).json();
}

test("each token opens its own audience alone, and a user's has the app's claims", async () => {
  const { client, userId } = await member(server, "demo");
  await new Management(server.url, CLIENT).updateUser(userId, { metadata: { plan: "pro" } });
  const get = (more) => new MachineToken(server.url, { ...CLIENT, ...more }).get();
  const [machine, manager] = [await get({ resource: API }), await get({ scopes: "users:write" })];
  await assert.rejects(get({ scopes: "write" }), { name: "NotAllowed", reason: "invalid_scope" });
  await assert.rejects(get({ clientSecret: "another" }), { reason: "invalid_client" });
  const user = await client.jwt();
  for (const way of WAYS) {
    const [app, api] = [verifier(way), verifier({ ...way, audience: API })];
    assert.deepEqual((await app.check(...bearer(user))).claims, { plan: "pro" });
    const caller = await api.checkMachine(...bearer(machine));
    assert.deepEqual(caller, { clientId: "reports", scopes: ["read"] });
    for (const token of [machine, manager])
      await assert.rejects(app.check(...bearer(token)), NotLoggedIn);
    for (const token of [user, machine, manager])
      await assert.rejects(api.check(...bearer(token)), NotLoggedIn);
    for (const token of [user, manager])
      await assert.rejects(api.checkMachine(...bearer(token)), NotLoggedIn);
  }
});

test("a third party gets what the user consents to, until that is withdrawn", async () => {
  const [{ client, userId }, code_verifier] = [await member(server, "demo"), "v".repeat(43)];
  const both = { client_id: "tool", redirect_uri: BACK, resource: API };
  const request = String(
    new URLSearchParams({
      ...both,
      response_type: "code",
      scope: "read",
      code_challenge: createHash("sha256").update(code_verifier).digest("base64url"),
      code_challenge_method: "S256",
    }),
  );
  await assert.rejects(client.approve(request), { name: "NotPossible", reason: "consent" });
  const { redirectTo } = await client.approve(request, { consent: true });
  const code = new URL(redirectTo).searchParams.get("code");
  const tokens = await post("token", {
    ...both,
    grant_type: "authorization_code",
    code,
    code_verifier,
  });
  const check = (way, needs) =>
    verifier({ ...way, audience: API }).check(...bearer(tokens.access_token), needs);
  for (const way of WAYS) {
    const caller = await check(way, { scopes: ["read"] });
    assert.deepEqual([caller.userId, caller.clientId, caller.claims], [userId, "tool", {}]);
    await assert.rejects(check(way, { scopes: ["write"] }), { reason: "scope" });
    await assert.rejects(verifier(way).check(...bearer(tokens.access_token)), NotLoggedIn);
  }

  const [{ consentId, clientName, scopes }] = await client.consents();
  assert.deepEqual(
    [clientName, scopes],
    ["Tool", [{ scope: "read", text: "Read your notes", resource: API }]],
  );
  client.intercept("removeConsent", loseReply);
  await client.removeConsent(consentId);
  await assert.rejects(client.removeConsent(consentId), NotPossible);
  await assert.rejects(check(WAYS[1]), NotLoggedIn);
});

test("a user lets a device in, or keeps it out", async () => {
  const { client, userId } = await member(server, "demo");
  async function answer(method) {
    const asked = await post("deviceAuthorization", { client_id: "tv" });
    await client[method](asked.user_code.toLowerCase());
    const grant_type = "urn:ietf:params:oauth:grant-type:device_code";
    return post("token", { grant_type, client_id: "tv", device_code: asked.device_code });
  }
  const { access_token } = await answer("approveDevice");
  assert.equal((await verifier().check(...bearer(access_token))).userId, userId);
  assert.equal((await answer("denyDevice")).error, "access_denied");
  client.intercept("approve", loseReply);
  await assert.rejects(answer("approveDevice"), { name: "WrongCode", reason: "replyLost" });
});

// Sign-up with a code, a change of address, authenticator apps and JWTs, against the real server.
import assert from "node:assert/strict";
import { createHmac, randomUUID } from "node:crypto";
import { test } from "node:test";
import { NotAllowed, NotLoggedIn, Unavailable, Verifier, WrongCode } from "saltgate";
import { PasswordPolicy, WrongCredentials } from "saltgate";
import { addContact, CHEAPEST, clockAt, device, envelope, member } from "./support/devices.js";
import { NEW_PASSWORD, PASSWORD } from "./support/devices.js";
import { serve } from "./support/server.js";

const server = await serve(`
[apps.club]
name = "Chess Club"
sign_up = "verified"

[apps.bank]
second_factor = "required"
`);
const loseReply = (pass) => pass().then(() => Promise.reject(new TypeError("fetch failed")));
const newAddress = () => `u${randomUUID().replace(/\d/g, "x")}@example.com`;

async function verifiedMember(options) {
  const [client, account] = [device(server.url, "club", options), newAddress()];
  await client.sendCode("register", account);
  const userId = await client.register(account, PASSWORD, { code: server.lastCode(account) });
  await client.login(account, PASSWORD);
  return { client, account, userId };
}

/** RFC 6238. Each step works once, so a second use takes the next one. */
function totp(secret, stepsAhead = 0) {
  const bits = [...secret].map((it) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(it));
  const bytes = bits
    .map((it) => it.toString(2).padStart(5, "0"))
    .join("")
    .match(/.{8}/g);
  const step = Buffer.alloc(8);
  step.writeUInt32BE(Math.floor(Date.now() / 30_000) + stepsAhead, 4);
  const key = Buffer.from(bytes.map((it) => parseInt(it, 2)));
  const mac = createHmac("sha1", key).update(step).digest();
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

test("a verified app takes a code, in the user's language, and reminds of a name", async () => {
  const passwordPolicy = new PasswordPolicy({ refuseNames: true });
  const { client, account } = await verifiedMember({ language: "zh", passwordPolicy });
  const { name, signUp, logoUrl } = await client.app();
  assert.deepEqual([name, signUp, logoUrl], ["Chess Club", "verified", null]);
  assert.match(server.texts(account)[0], /\p{Script=Han}/u);
  assert.equal((await client.me()).contact, account);
  await assert.rejects(client.register(newAddress(), PASSWORD), NotAllowed);
  await assert.rejects(client.register(newAddress(), PASSWORD, { code: "123456" }), WrongCode);
  for (const weak of ["my chessclub key", `${account}!`]) {
    await assert.rejects(client.changePassword(PASSWORD, weak), { reason: "name" });
  }

  client.language = "en";
  await client.sendCode("name", account);
  assert.ok(server.texts(account).at(-1).includes(account));
});

for (const lost of [false, true]) {
  test(`a new address renames the account and renews the salt (reply lost: ${lost})`, async () => {
    const { client, account, userId } = await verifiedMember();
    const [before, next] = [await client.getSalt(account), newAddress()];
    await client.sendCode("contact", next);
    if (lost) client.intercept("setContact", loseReply);
    assert.equal(await client.setContact(PASSWORD, server.lastCode(next)), next);
    assert.equal((await client.me()).account, next);
    assert.notEqual((await client.getSalt(next)).value, before.value);
    assert.equal((await client.login(next, PASSWORD)).userId, userId);
    await assert.rejects(client.login(account, PASSWORD), WrongCredentials);
  });
}

test("a reset from a new device on a locked account keeps the cost", async () => {
  const cost = { ...CHEAPEST, iterations: 3 };
  const { client, account } = await member(server, "demo", { cost });
  const [code] = await client.setDeviceLock(PASSWORD, true);
  const phone = device(server.url, "demo");
  await phone.verifyCode(account, "reset", code);
  await phone.resetPassword(account, NEW_PASSWORD);
  assert.deepEqual((await phone.getSalt(account)).cost, cost);
});

test("an authenticator app passes the lock, and a reset needs it too", async () => {
  const { client, account } = await member(server, "demo");
  const contact = await addContact(server, client);
  const { secret, uri } = await client.startTotp();
  assert.ok(uri.startsWith("otpauth://totp/") && uri.includes(secret));
  await assert.rejects(client.setTotp(PASSWORD, totp(secret, 5)), WrongCode);
  client.intercept("setTotp", loseReply);
  const { factorId, recoveryCodes } = await client.setTotp(PASSWORD, totp(secret));
  assert.deepEqual(
    (await client.factors()).map((it) => [it.factorId, it.type]),
    [[factorId, "totp"]],
  );

  const phone = device(server.url, "demo");
  const locked = { name: "NewDevice", codeSent: false, methods: ["totp", "recoveryCode"] };
  await assert.rejects(phone.login(account, PASSWORD), locked);
  await phone.login(account, PASSWORD, { code: totp(secret, 1), method: "totp" });
  assert.ok((await phone.me()).amr.includes("otp"));

  const laptop = device(server.url, "demo");
  await laptop.sendCode("reset", account);
  const code = server.lastCode(contact);
  await assert.rejects(laptop.resetPassword(account, NEW_PASSWORD, { code }), locked);
  const deviceCode = recoveryCodes[0];
  const change = await laptop.resetPassword(account, NEW_PASSWORD, { code, deviceCode });
  // The set that confirms the reset is kept.
  assert.deepEqual([change.recoveryCodes, change.recoveryCodesVoided], [[], false]);

  await laptop.login(account, NEW_PASSWORD);
  assert.equal((await laptop.me()).recoveryCodesLeft, 9);
  laptop.intercept("removeFactor", loseReply);
  await laptop.removeFactor(NEW_PASSWORD, factorId);
  assert.deepEqual(await laptop.factors(), []);
});

test("an app that requires a factor gives no JWT before one is set up", async () => {
  const { client, account } = await member(server, "bank", { jwt: true });
  assert.equal((await client.login(account, PASSWORD)).needsFactor, true);
  await assert.rejects(client.jwt(), NotAllowed);
  const { factorId } = await client.setTotp(PASSWORD, totp((await client.startTotp()).secret));
  assert.equal((await client.me()).needsFactor, false);
  assert.match(await client.jwt(), /^eyJ/);
  await assert.rejects(client.removeFactor(PASSWORD, factorId), NotAllowed);
});

test("a JWT comes with the login, is shared, and is renewed before it expires", async () => {
  let ahead = 0;
  const clock = clockAt(() => Date.now() / 1000 + ahead);
  const { client } = await member(server, "demo", { jwt: true, clock });
  assert.deepEqual(await client.routesOf(() => client.jwt()), []);
  await client.refresh();
  const together = () => Promise.all([client.jwt(), client.jwt()]);
  assert.deepEqual(await client.routesOf(together), ["refresh"]);

  const held = await client.jwt();
  ahead = 545;
  client.intercept("refresh", () => envelope(20001, {}, 503), 5);
  assert.equal(await client.jwt(), held, "an outage is bridged while the JWT lasts");
  ahead = 601;
  await assert.rejects(client.jwt(), Unavailable);
  const renewed = await client.jwt();
  assert.notEqual(renewed, held);
  assert.equal(await client.jwt(), renewed);
  await client.logout();
  await assert.rejects(client.jwt(), NotLoggedIn);
});

test("a backend learns who signed a request, by JWT and by introspection", async () => {
  const { client, userId } = await member(server, "demo");
  const { sessionId } = await client.me();
  const api = "https://api.example.com";
  const verifier = new Verifier(
    server.url,
    "demo",
    "demo-web",
    "demo-web-secret-for-local-use-only",
  );
  async function signed(options) {
    client.intercept("notes", () => new Response(null, { status: 401 }));
    client.intercept("notes", () => new Response());
    const get = () => client.authFetch(api, options)(`${api}/notes?page=2`);
    assert.deepEqual((await client.routesOf(get)).slice(-3), ["notes", "refresh", "notes"]);
    const { headers } = client.sent.at(-1);
    return (by = verifier) => by.check("GET", `${api}/notes?page=2`, headers);
  }

  const withJwt = await signed({ jwt: true });
  assert.deepEqual(await withJwt(), {
    userId,
    sessionId,
    roles: [],
    scopes: [],
    claims: {},
    clientId: "demo",
  });
  await assert.rejects(withJwt(new Verifier(server.url, "club")), NotLoggedIn);
  const withToken = await signed({});
  await assert.rejects(withToken(new Verifier(server.url, "demo", "demo-web", "x")), Unavailable);
  assert.deepEqual(await withToken(), {
    userId,
    sessionId,
    roles: [],
    scopes: [],
    claims: {},
    clientId: "demo",
  });
  await assert.rejects(withToken(), NotLoggedIn);
});

test("approve gives the client's redirect with a code", async () => {
  const { client } = await member(server, "demo");
  const request = new URLSearchParams({
    client_id: "demo-web",
    redirect_uri: "http://127.0.0.1/callback",
    response_type: "code",
    scope: "openid",
    state: "xyz",
  });
  const { searchParams } = new URL((await client.approve(String(request))).redirectTo);
  assert.deepEqual([searchParams.get("state"), searchParams.has("code")], ["xyz", true]);
});

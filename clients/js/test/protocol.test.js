// Known answers, and what the client does about a server that misbehaves. No real server here.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";
import { importJWK, jwtVerify } from "jose";
import * as saltgate from "saltgate";
import { CHEAPEST, clockAt, device, envelope, PASSWORD } from "./support/devices.js";
import { BASE, HMAC, lastBody, offered, SESSION, SIGNED } from "./support/mock.js";

const { BadRequest, Client, MemoryStorage, PasswordPolicy, ProtocolError } = saltgate;
const vectors = JSON.parse(
  readFileSync(new URL("../../../tests/data/vectors.json", import.meta.url)),
);

for (const { password, salt, kdf, publicKey } of vectors["signed-time"]) {
  test(`signed-time vector ${salt}`, async (t) => {
    const client = offered({ scheme: "signed-time", salt, kdf }, "app", { cost: kdf });
    await client.login("joy", password);
    const key = await importJWK({ kty: "OKP", crv: "Ed25519", x: publicKey }, "Ed25519");
    const { payload } = await jwtVerify(lastBody(client).proof, key, { typ: "saltgate-proof+jwt" });
    assert.equal(payload.htu, `${BASE}/login`);

    const fixedSalt = (bytes) => (bytes.set(Buffer.from(salt, "hex")), bytes);
    t.mock.method(crypto, "getRandomValues", fixedSalt, { times: 1 });
    await client.register("joy", password);
    assert.deepEqual(lastBody(client), { account: "joy", bundleId: "app", salt, publicKey, kdf });
  });
}

for (const [utcOffset, instant] of [
  ["+00:00", "2017-09-17T12:04:59Z"],
  ["+13:00", "2017-09-16T23:04:00Z"],
  ["-03:30", "2017-09-17T15:34:30Z"],
]) {
  test(`hmac-time vector at ${utcOffset}`, async () => {
    const [{ password, salt, h, minute, nonce, proofWithNonce }] = vectors["hmac-time"];
    const proofFor = (text) => createHash("md5").update(`${h}${minute}:${text}`).digest("hex");
    assert.equal(proofFor(nonce), proofWithNonce);
    const clock = clockAt(() => Date.parse(instant) / 1000);
    const client = offered({ ...HMAC, salt, utcOffset }, "app:hmac-time", { clock });
    await client.login("joy", password);
    assert.equal(lastBody(client).password, proofFor(lastBody(client).nonce));
  });
}

for (const [what, app, salt, name] of [
  ["one iteration", "app", { ...SIGNED, kdf: { ...CHEAPEST, iterations: 1 } }],
  ["eleven iterations", "app", { ...SIGNED, kdf: { ...CHEAPEST, iterations: 11 } }],
  ["too little memory", "app", { ...SIGNED, kdf: { ...CHEAPEST, memoryKib: 19_455 } }],
  ["4 GiB of memory", "app", { ...SIGNED, kdf: { ...CHEAPEST, memoryKib: 4 * 2 ** 20 } }],
  ["a cost as text", "app", { ...SIGNED, kdf: { ...CHEAPEST, iterations: "2" } }],
  ["no cost", "app", { ...SIGNED, kdf: null }],
  ["a short salt", "app", { ...SIGNED, salt: "00".repeat(8) }],
  ["a bad offset", "app:hmac-time", { ...HMAC, utcOffset: "+99:00" }],
  ["hmac-time", "app", { ...SIGNED, scheme: "hmac-time" }, "WrongScheme"],
  ["signed-time", "app:hmac-time", { ...HMAC, scheme: "signed-time" }, "WrongScheme"],
]) {
  test(`a server that offers ${what} gets no proof`, async () => {
    const client = offered(salt, app);
    await assert.rejects(client.login("joy", PASSWORD), { name: name ?? "ProtocolError" });
    assert.deepEqual(
      client.sent.map(({ route }) => route),
      ["getSalt"],
    );
  });
}

test("30001 is retried once if the corrected minute differs, and otherwise not", async () => {
  const now = Date.parse("2026-01-01T00:00:10Z") / 1000;
  for (const [serverTime, logins] of [
    [now - 20, 2],
    [now + 20, 1],
  ]) {
    const client = offered(HMAC, "app:hmac-time", { clock: clockAt(() => now) });
    client.intercept("login", () => envelope(30001, { serverTime }, 401), 3);
    await assert.rejects(client.login("joy", PASSWORD), saltgate.WrongCredentials);
    assert.equal(3 - client.unused(), logins);
  }
});

test("30002 is retried only once", async () => {
  const client = offered(SIGNED);
  client.intercept("getSalt", () => envelope(30002, { serverTime: 1000 }, 401), 3);
  await assert.rejects(client.getSalt("joy"), { name: "ProtocolError", rc: 30002 });
  assert.equal(client.sent.length, 2);
});

for (const [rc, name] of Object.entries({
  10001: "AccountExists",
  20002: "CodeNotSent",
  20003: "ProtocolError",
  30004: "Throttled",
  40005: "WrongCode",
  40006: "NotPossible",
  40007: "AccountDisabled",
  40008: "NotAllowed",
  50003: "BadRequest",
  60001: "ProtocolError",
})) {
  test(`rc ${rc} is ${name}, and is not retried`, async () => {
    const client = offered(SIGNED);
    client.intercept("sendCode", () => envelope(Number(rc), { retryAfter: 7 }));
    const error = await client.sendCode("reset", "joy").catch((thrown) => thrown);
    assert.ok(error instanceof saltgate[name] && error instanceof saltgate.SaltgateError);
    assert.deepEqual([error.name, error.rc, client.sent.length], [name, Number(rc), 1]);
    assert.equal(error.retryAfter, name === "Throttled" ? 7 : undefined);
  });
}

test("a reply that is not saltgate's is a ProtocolError", async () => {
  for (const body of ["<html>", "null", "[]", '{"rc": "0"}', '{"rc": 0, "data": []}']) {
    const client = device(BASE, "app", { fetch: async () => new Response(body) });
    await assert.rejects(client.getSalt("joy"), ProtocolError);
  }
});

test("terminal escapes in the server's message are disarmed", async () => {
  const fetch = async () => Response.json({ rc: 50001, errorInfo: "a\x1b[2Jb" });
  const refused = device(BASE, "app", { fetch }).getSalt("joy");
  await assert.rejects(refused, { message: "a\ufffd[2Jb" });
});

test("redirects are not followed, by the client or by its fetch", async (t) => {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    response.writeHead(307, { Location: "/elsewhere", Connection: "close" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  const client = device(url, "app:hmac-time");
  await assert.rejects(client.register("joy", PASSWORD), /never followed/);

  client.intercept("getSalt", () => envelope(0, HMAC));
  client.intercept("login", () => envelope(0, SESSION));
  await client.login("joy", PASSWORD);
  assert.equal((await client.authFetch()(`${url}/notes`)).status, 307);
  assert.deepEqual(paths, ["/register", "/notes"]);
});

test("plain http is for loopback only", () => {
  const refused = [
    "http://example.com",
    "http://127.0.0.1.example.com",
    "http://localhost@a.example",
    "http://localhost.example.com",
    "http://notlocalhost",
  ];
  for (const url of [...refused, "ftp://localhost", "example.com", "https://a:b@example.com", ""]) {
    assert.throws(() => new Client(url), BadRequest, url);
    assert.throws(() => new Client(BASE).authFetch(url), BadRequest, url);
  }
  for (const url of [
    "http://localhost:1",
    "http://auth.localhost:8080",
    "http://A.b.LOCALHOST./",
    "http://127.0.0.2/",
    "http://[::1]:1",
    ` ${BASE}/ `,
  ]) {
    assert.ok(new Client(url));
  }
});

test("bad options are refused at once", () => {
  assert.throws(() => new Client(`${BASE}?stage=1`), /no query/);
  assert.throws(() => new Client(BASE, "app", { cost: { iterations: 1 } }), /cost/);
  assert.throws(() => new Client(BASE, "app", { scheme: "md5" }), /scheme/);
  assert.throws(() => new Client(BASE, "app:hmac-time", { scheme: "signed-time" }), /scheme/);
  assert.throws(() => new Client(BASE, { scheme: "hmac-time" }), /third/);
});

test("a password that may not be chosen is never sent", async () => {
  const client = offered(HMAC, "app:hmac-time");
  for (const [password, expected] of [
    ["plum 47", { name: "WeakPassword", reason: "short" }],
    ["🍎🍐🍊🍋🍌🍉🍇", { reason: "short" }],
    ["e\u0301".repeat(7), { reason: "short" }],
    ["Password1", { reason: "common" }],
    ["jennifer", { reason: "common" }],
    ["ｐａｓｓｗｏｒｄ", { reason: "common" }],
    ["", /empty/],
    [undefined, /empty/],
    ["密".repeat(342), /1,024 bytes/],
    ["e" + "\u0301\u0323".repeat(1e6), /1,024 bytes/],
    ["plum wagon \ud800", /Unicode/],
  ]) {
    await assert.rejects(client.register("joy", password), expected);
    await assert.rejects(client.changePassword(PASSWORD, password), expected);
    await assert.rejects(client.resetPassword("joy", password, { code: "1" }), expected);
  }
  assert.deepEqual(client.sent, []);
  await client.register("joy", "e\u0301".repeat(512));
  assert.equal(lastBody(client).password, "é".repeat(512));
});

test("the 3,000 commonest passwords that are long enough are all refused", async () => {
  const list = new URL(import.meta.resolve("@zxcvbn-ts/language-common/src/passwords.json"));
  const long = JSON.parse(readFileSync(list)).filter((password) => password.length >= 8);
  assert.ok(long.length >= 3000);
  const policy = new PasswordPolicy();
  for (const password of long.slice(0, 3000)) {
    await assert.rejects(policy.check(password), { reason: "common" });
  }
});

test("the app can change the policy", async () => {
  const passwordPolicy = new PasswordPolicy({ minLength: 3, refuseCommon: false });
  const client = offered(HMAC, "app:hmac-time", { passwordPolicy });
  await client.register("joy", "123");
  await assert.rejects(client.register("joy", "12"), saltgate.WeakPassword);
});

test("beside stored state that cannot be read, a new device begins logged out", async () => {
  const odd = ['{"format":1,"salts":[null]}', '{"format":1,"salts":[],"grant":{}}'];
  for (const text of ['{"format": 2, "salts": []}', "{", "", "null", ...odd]) {
    const storage = new MemoryStorage();
    await storage.write(`${BASE} app`, text);
    const open = () => offered(HMAC, "app:hmac-time", { storage });
    await assert.rejects(open().me(), saltgate.NotLoggedIn);
    await open().login("joy", PASSWORD);
    await open().refresh();
    assert.equal(await storage.read(`${BASE} app`), text);
  }
});

test("a passing fault of the storage looks logged out, and costs no session", async (t) => {
  const storage = new MemoryStorage();
  const client = offered(HMAC, "app:hmac-time", { storage });
  await client.login("joy", PASSWORD);
  const { mock } = t.mock.method(storage, "read", async () => {
    throw new saltgate.StorageError("Blocked.");
  });
  await assert.rejects(client.me(), { name: "NotLoggedIn", reason: "storage" });
  await assert.rejects(client.login("joy", PASSWORD), saltgate.StorageError);
  mock.restore();
  await client.refresh();
});

test("an imported account's id may hold any character", async () => {
  const client = offered(HMAC, "app:hmac-time");
  client.intercept("login", () => envelope(0, { ...SESSION, userId: "auth0|c0ffee" }));
  assert.equal((await client.login("joy", PASSWORD)).userId, "auth0|c0ffee");
});

test("stored state of format 1 opens", async () => {
  const storage = new MemoryStorage();
  const subject = createHash("sha256").update("signed-time joy").digest("base64url");
  const salts = [{ subject, salt: { value: SIGNED.salt, cost: CHEAPEST } }];
  await storage.write(`${BASE} app`, JSON.stringify({ format: 1, salts, grant: SESSION }));
  const client = offered(SIGNED, "app", { storage });
  await client.refresh();
  assert.deepEqual(lastBody(client), { refreshToken: "r" });
  assert.deepEqual(await client.routesOf(() => client.login("Joy", PASSWORD)), ["login"]);
});

test("approve refuses a redirect that would run as a script, and says when to log in", async () => {
  const client = offered(HMAC, "app:hmac-time");
  await client.login("joy", PASSWORD);
  const approve = (answer) => (client.intercept("approve", () => answer), client.approve("a=1"));
  for (const redirectTo of [
    "JavaScript:alert(1)",
    " javascript:1",
    "java\tscript:1",
    "data:,",
    "/",
  ]) {
    await assert.rejects(approve(envelope(0, { redirectTo })), ProtocolError);
  }
  const redirectTo = "com.example.app:/callback?code=1";
  assert.deepEqual(await approve(envelope(0, { redirectTo })), { redirectTo });
  await assert.rejects(approve(envelope(40006, { reason: "login" })), { reason: "login" });
});

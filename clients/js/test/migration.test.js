// When the password may go to /migrate, against a server that asks everyone for it.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { compactDecrypt, exportJWK, generateKeyPair } from "jose";
import { BadRequest, MemoryStorage, ProtocolError, WrongCredentials } from "saltgate";
import { CHEAPEST, envelope, PASSWORD } from "./support/devices.js";
import { BASE, HMAC, lastBody, offered, SIGNED } from "./support/mock.js";

const { privateKey, publicKey } = await generateKeyPair("ECDH-ES");
const OFFER = { ...SIGNED, migrationKey: { ...(await exportJWK(publicKey)), kid: "k" } };
const migrating = (storage) => offered(OFFER, "app", { migrate: true, storage });
const logIn = (client, account = "joy") => client.routesOf(() => client.login(account, PASSWORD));

test("the password is sealed as typed, with a new credential, and only once", async () => {
  const [client, typed] = [migrating(), " cafe\u0301"];
  const routes = await client.routesOf(() => client.login("joy", typed));
  assert.deepEqual(routes, ["getSalt", "migrate", "login"]);
  assert.ok(client.sent.every(({ text }) => !text.includes("cafe")));
  const opened = await compactDecrypt(lastBody(client, "migrate").sealed, privateKey);
  assert.deepEqual([opened.protectedHeader.kid, opened.plaintext.length], ["k", 512]);
  const { password, htu, kdf, ...rest } = JSON.parse(Buffer.from(opened.plaintext));
  assert.deepEqual([password, htu, kdf], [typed, `${BASE}/migrate`, CHEAPEST]);
  assert.deepEqual(Object.keys(rest).sort(), ["iat", "jkt", "jti", "publicKey", "salt"]);

  client.intercept("login", () => envelope(30001, {}, 401));
  assert.deepEqual(await logIn(client), ["login", "getSalt", "login"]);
});

test("a client that did not ask for migration never does it", async () => {
  assert.deepEqual(await logIn(offered(OFFER)), ["getSalt", "login"]);
  const old = offered({ ...OFFER, ...HMAC }, "app:hmac-time", { migrate: true });
  assert.deepEqual(await logIn(old), ["getSalt", "login"]);
  assert.throws(() => offered(OFFER, "app", { migrate: "false" }), BadRequest);
});

/** Whether the client would take up an offer for this name. It stops before any hash. */
async function wouldMigrate(storage, account) {
  const client = offered({ ...SIGNED, migrationKey: {} }, "app", { migrate: true, storage });
  const error = await client.login(account, PASSWORD).then(
    () => undefined,
    (thrown) => thrown,
  );
  return error instanceof ProtocolError;
}

for (const [known, ...spellings] of [
  ["Joy  Straße", " ｊｏｙ\u00a0STRASSE", "j\u00adoy stra\u200bẞe"],
  ["o'neil@bücher.example", "O’Neil@xn--bcher-kva.example", "oʼneil@BÜCHER。example"],
  ["ann@straße.de", "ann@xn--strae-oqa.de", "ann@STRASSE.de"],
  ["+6834002", "(+683) 0 4002"],
  ["ışık İsmail", "Işık ismail"],
  ["ΟΔΟΣ ᾳ", "οδοσ αι", "οδος α\u0345"],
  ["+61412345678", "+61 (0) 412-345-678", "＋۶۱۴۱۲۳۴۵۶۷۸"],
  ["+525512345678", "+52 1 55 1234 5678"],
]) {
  test(`no offer is taken up for any spelling of ${known}`, async () => {
    const storage = new MemoryStorage();
    await offered(SIGNED, "app", { storage }).login(known, PASSWORD);
    for (const name of spellings) assert.equal(await wouldMigrate(storage, name), false, name);
    assert.equal(await wouldMigrate(storage, `${known}2`), true);
  });
}

test("that outlasts a logout and the salt cache, and covers a registration", async () => {
  const storage = new MemoryStorage();
  const client = offered(SIGNED, "app", { storage });
  await client.register("mia", PASSWORD);
  await client.login("joy", PASSWORD);
  await client.logout();
  for (let count = 0; count < 21; count += 1) await client.getSalt(`other ${count}`);
  assert.deepEqual(
    [await wouldMigrate(storage, "joy"), await wouldMigrate(storage, "mia")],
    [false, false],
  );
  assert.equal(await wouldMigrate(storage, "other 20"), true);
});

test("it covers the accounts in version 0.1's storage", async () => {
  const storage = new MemoryStorage();
  const subject = createHash("sha256").update("signed-time +12025550143").digest("base64url");
  const salts = [{ subject, salt: { value: SIGNED.salt, cost: CHEAPEST } }];
  await storage.write(`${BASE} app`, JSON.stringify({ format: 1, salts }));
  assert.equal(await wouldMigrate(storage, "+12025550143"), false);
});

test("a wrong password is one guess, and the right one can follow", async () => {
  const client = migrating();
  client.intercept("migrate", () => envelope(30001, {}, 401));
  const wrong = () => assert.rejects(client.login("joy", "wrong"), WrongCredentials);
  assert.deepEqual(await client.routesOf(wrong), ["getSalt", "migrate", "getSalt"]);
  assert.deepEqual(await logIn(client), ["getSalt", "migrate", "login"]);
});

test("after a lost reply, or another device's move, the client just logs in", async () => {
  for (const rc of [20001, 30001]) {
    const client = migrating();
    client.intercept("migrate", () => {
      client.intercept("getSalt", () => envelope(0, SIGNED));
      return envelope(rc);
    });
    assert.deepEqual(await logIn(client), ["getSalt", "migrate", "getSalt", "login"]);
  }
});

test("a name that was used here, and is now imported, is explained and still not sent", async () => {
  const storage = new MemoryStorage();
  await offered(SIGNED, "app", { storage }).login("joy", PASSWORD);
  for (const [salt, reason] of [
    [OFFER, "imported"],
    [SIGNED, undefined],
  ]) {
    const client = offered(salt, "app", { migrate: true, storage });
    client.intercept("login", () => envelope(30001, {}, 401));
    await assert.rejects(client.login("joy", PASSWORD), { name: "WrongCredentials", reason });
    assert.ok(client.sent.every(({ route }) => route !== "migrate"));
  }
});

// The fast Argon2id, and what `prepare` does ahead of a login.
import assert from "node:assert/strict";
import { test } from "node:test";
import { argon2id } from "hash-wasm";
import { run } from "../dist/argon2-worker.js";
import { CHEAPEST, clockAt, envelope, PASSWORD } from "./support/devices.js";
import { HMAC, lastBody, offered, SIGNED } from "./support/mock.js";
import { until } from "./support/mock.js";

const routes = (client) => client.sent.map(({ route, text }) => (text ? route : `wake ${route}`));

test("the SIMD build hashes every byte of a password, warm or not", async () => {
  const [salt, memoryKib, iterations] = [Buffer.alloc(16, 7), 64, 2];
  for (const password of ["a", "café1", "密码密码密码", "👩‍👩‍👧 x", "a\0b", "é".repeat(512)]) {
    const options = { password, salt, iterations, parallelism: 1, hashLength: 32 };
    const hex = await argon2id({ ...options, memorySize: memoryKib });
    const job = { hash: "argon2id", password, salt, memoryKib, iterations };
    assert.deepEqual(await run(job), { hex });
    await run({ hash: "warm-up", memoryKib });
    assert.deepEqual(await run(job), { hex });
  }
});

test("an engine that refuses the SIMD build gives the same key", async (t) => {
  const client = offered(SIGNED);
  const publicKey = async () => {
    t.mock.method(crypto, "getRandomValues", (bytes) => bytes.fill(1), { times: 1 });
    await client.register("joy", "crème brûlée 99");
    return lastBody(client).publicKey;
  };
  const fast = await publicKey();
  const refuse = () => Promise.reject(new WebAssembly.CompileError("Invalid opcode 0xfd"));
  const { mock } = t.mock.method(WebAssembly, "instantiate", refuse, { times: 1 });
  assert.equal(await publicKey(), fast);
  assert.equal(mock.callCount(), 1);
});

test("prepare fetches the salt and wakes the login function, once", async () => {
  const client = offered(SIGNED);
  for (const name of [undefined, "", " ", "joy", "joy"]) client.prepare(name);
  await until(() => client.sent.length === 2);
  await client.login("joy", PASSWORD);
  client.prepare("joy");
  await client.login("joy", PASSWORD);
  assert.deepEqual(routes(client), ["wake login", "getSalt", "login", "login"]);
});

test("prepare spends no more of the address limit than the login alone", async () => {
  const locked = offered(SIGNED);
  locked.intercept("getSalt", () => envelope(40002, { methods: ["totp", "new"] }, 403));
  locked.prepare("joy");
  await until(() => locked.sent.length === 2);
  await assert.rejects(locked.login("joy", PASSWORD), { methods: ["totp"], codeSent: false });
  assert.deepEqual(routes(locked), ["wake login", "getSalt"]);

  const old = offered(HMAC, "app:hmac-time");
  old.prepare("jo");
  await old.login("joy", PASSWORD);
  assert.deepEqual(routes(old), ["wake login", "getSalt", "login"]);
});

test("a prefetched salt is not used once it is old, or after an outage", async () => {
  for (const [wait, answer] of [
    [121, () => envelope(0, { ...SIGNED, kdf: { ...CHEAPEST, iterations: 1 } })],
    [0, () => envelope(20001, {}, 503)],
  ]) {
    let now = 0;
    const client = offered(SIGNED, "app", { clock: clockAt(() => now) });
    client.intercept("getSalt", answer);
    client.prepare("joy");
    await until(() => client.sent.length === 2);
    now += wait;
    assert.deepEqual(await client.routesOf(() => client.login("joy", PASSWORD)), [
      "getSalt",
      "login",
    ]);
  }
});

test("a worker that never answers is ended, with one clear error", async (t) => {
  const alive = new Set();
  globalThis.Worker = class {
    postMessage = () => alive.add(this);
    terminate = () => alive.delete(this);
  };
  t.after(() => delete globalThis.Worker);
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const client = offered(SIGNED);
  const refused = assert.rejects(client.register("joy", PASSWORD), { reason: "hash" });
  while (!alive.size) await new Promise(setImmediate);
  t.mock.timers.tick(60_000);
  await refused;
  await new Promise(setImmediate);
  assert.deepEqual([alive.size, routes(client)], [0, []]);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { BadRequest, MachineToken, ProtocolError, Unavailable } from "saltgate";
import { clockAt } from "./support/devices.js";
import { BASE } from "./support/mock.js";

const CLIENT = { clientId: "reports", clientSecret: "secret" };

function machine() {
  const it = { now: 1000, asked: [] };
  it.answer = () => Response.json({ access_token: `t${it.asked.length}`, expires_in: 300 });
  const fetch = async (url, init) => (it.asked.push({ url, ...init }), it.answer());
  const options = { ...CLIENT, scopes: ["a", "b"], fetch, clock: clockAt(() => it.now) };
  it.token = new MachineToken(BASE, options);
  it.many = async (which) => [
    ...new Set(await Promise.all([1, 2, 3].map(() => it.token.get(which)))),
  ];
  return it;
}

test("parallel calls share one fetch, and the token is renewed in its last minute", async () => {
  const it = machine();
  assert.deepEqual(await it.many(), ["t1"]);
  const [{ url, body, redirect }] = it.asked;
  const form = "grant_type=client_credentials&scope=a+b";
  assert.deepEqual([url, String(body), redirect], [`${BASE}/token`, form, "manual"]);
  it.now += 239;
  assert.deepEqual(await it.many(), ["t1"]);
  it.now += 1;
  assert.deepEqual(await it.many(), ["t2"]);
  assert.deepEqual(await it.many({ refused: "t1" }), ["t2"]);
  assert.deepEqual(await it.many({ refused: "t2" }), ["t3"]);
});

test("in an outage the old token serves while it lasts, but not after a refusal", async () => {
  const it = machine();
  await it.token.get();
  it.now += 295;
  it.answer = () => Response.json({ error: "invalid_client" }, { status: 401 });
  await assert.rejects(it.token.get(), { name: "NotAllowed", reason: "invalid_client" });
  it.answer = () => Response.json({ error: "temporarily_unavailable" }, { status: 503 });
  assert.deepEqual([await it.token.get(), await it.token.get(), it.asked.length], ["t1", "t1", 3]);
  it.now += 5;
  await assert.rejects(it.token.get(), Unavailable);
  it.answer = () => Response.json({ access_token: "a\r\nb", expires_in: 300 });
  await assert.rejects(it.token.get(), ProtocolError);
});

test("the secret goes only over https, and must be given", () => {
  assert.throws(() => new MachineToken("http://auth.example.com", CLIENT), BadRequest);
  assert.throws(() => new MachineToken(BASE), BadRequest);
});

// A backend's tools, against the real service.
import assert from "node:assert/strict";
import { test } from "node:test";
import { AccountExists, BadRequest, Management, NotFound, NotLoggedIn } from "saltgate";
import { WeakPassword, WrongCredentials } from "saltgate";
import { CHEAPEST, clockAt, device, envelope, loseReply, member } from "./support/devices.js";
import { PASSWORD, watched } from "./support/devices.js";
import { BASE, offered, SIGNED } from "./support/mock.js";
import { serve } from "./support/server.js";

const SECRET = "a-secret-that-is-long-enough-for-a-client";
const machine = (scopes) =>
  `{ secret_env = "SECRET", grants = ["client_credentials"], scopes = ${JSON.stringify(scopes)} }`;
const server = await serve(
  `[apps.demo]
clients.backend = ${machine(["users:read", "users:write", "users:recover"])}
clients.reader = ${machine(["users:read"])}
[apps.old]
scheme = "hmac-time"
clients.legacy = ${machine(["users:read", "users:write"])}`,
  { SECRET },
);

function backend(clientId = "backend", options = {}) {
  const { fetch, ...network } = watched();
  const clock = clockAt(() => Date.now() / 1000);
  const all = { clientId, clientSecret: SECRET, cost: CHEAPEST, clock, fetch, ...options };
  return Object.assign(new Management(server.url, all), network);
}

async function all(iterable) {
  const found = [];
  for await (const one of iterable) found.push(one);
  return found;
}

test("a backend makes, finds, changes and deletes a user, on one token", async () => {
  const [manage, client] = [backend(), device(server.url, "demo")];
  await assert.rejects(manage.createUser({ account: "joy", password: "password" }), WeakPassword);
  const joy = { account: "joy", password: PASSWORD, profile: { name: "Joy" }, roles: ["editor"] };
  const { userId, password } = await manage.createUser(joy);
  assert.ok(manage.sent.every(({ text }) => !text.includes(PASSWORD)));
  await assert.rejects(manage.createUser(joy), { name: "AccountExists", reason: undefined });
  await assert.rejects(client.login("joy", "a wrong one"), WrongCredentials);
  assert.deepEqual([password, (await client.login("joy", PASSWORD)).userId], ["set", userId]);

  const changed = await manage.updateUser(userId, {
    metadata: { plan: "pro" },
    profile: { name: null },
  });
  assert.deepEqual(
    [changed.metadata, changed.profile, changed.sessions.length],
    [{ plan: "pro" }, {}, 1],
  );
  await assert.rejects(manage.updateUser(userId, { role: [] }), { reason: "unknownField" });
  const reasons = (entries) => entries.flatMap(({ reason }) => reason ?? []);
  assert.deepEqual(reasons(await all(manage.history(userId))), ["wrongPassword"]);
  assert.deepEqual(reasons((await client.history()).entries), ["wrongPassword"]);
  assert.deepEqual((await manage.endSessions(userId)).sessions, []);
  await assert.rejects(client.me(), NotLoggedIn);
  await manage.clearLimits(userId);
  await manage.liftLock(userId);
  const contact = "joy@example.com";
  assert.equal((await manage.recover(userId, { contact })).contact, contact);

  for (const account of ["ana", "mia", "eva"]) {
    await manage.createUser({ account: `${account}@example.org`, invite: true });
  }
  const invited = await all(manage.users({ search: "example.org", invited: true, limit: 2 }));
  assert.equal(new Set(invited.map(({ account }) => account)).size, 3);
  await manage.invite(invited[0].userId);
  assert.equal(server.texts(invited[0].contact).length, 2);
  assert.equal((await manage.request("GET", "overview")).users, 4);

  await assert.rejects(backend("reader").deleteUser(userId), {
    name: "NotAllowed",
    reason: "scope",
  });
  await assert.rejects(backend("legacy").user(userId), NotFound);
  manage.intercept(userId, loseReply);
  assert.deepEqual(await manage.deleteUser(userId), { warnings: [] });
  await assert.rejects(manage.deleteUser(userId), NotFound);
  assert.equal(manage.sent.filter(({ route }) => route === "token").length, 1);
});

test("after a lost reply, createUser gives only an account that it made", async () => {
  const manage = backend();
  for (const user of [{ account: "lost", password: PASSWORD }, { account: "lost too" }]) {
    manage.intercept("users", loseReply);
    assert.equal((await manage.createUser(user)).account, user.account);
  }
  const { account, userId } = await member(server, "demo");
  const later = backend("backend", { clock: clockAt(() => Date.now() / 1000 + 120) });
  for (const [caller, user] of [
    [manage, { account, password: PASSWORD }],
    [manage, { account }],
    [later, { account: "lost too" }],
  ]) {
    caller.intercept("users", loseReply);
    await assert.rejects(caller.createUser(user), { name: "AccountExists", reason: "replyLost" });
  }
  const taken = await manage.createUser({ account }).catch((error) => error);
  assert.deepEqual([taken instanceof AccountExists, taken.data.userId], [true, userId]);
});

test("a password is sent only if the caller names hmac-time", async () => {
  const [user, unaware] = [{ account: "joy", password: PASSWORD }, backend("legacy")];
  await assert.rejects(unaware.createUser(user), BadRequest);
  assert.ok(unaware.sent.every(({ text }) => !text.includes(PASSWORD)));
  await backend("legacy", { scheme: "hmac-time" }).createUser(user);
  await device(server.url, "old:hmac-time").login("joy", PASSWORD);
});

test("a refused token is replaced, and no id or path leads to another route", async () => {
  const manage = backend();
  manage.intercept("users", () => envelope(40004, {}, 401));
  await manage.usersPage();
  for (const id of ["", ".", "..", undefined])
    await assert.rejects(manage.endSessions(id), BadRequest);
  await assert.rejects(manage.request("GET", "../me"), BadRequest);
  assert.deepEqual(
    manage.sent.map(({ route }) => route),
    ["token", "users", "token", "users"],
  );
  await assert.rejects(manage.user("../overview"), { name: /NotFound|BadRequest/ });
});

test("staff call with their session, and name the app", async () => {
  const staff = offered(SIGNED, "_staff", { jwt: true });
  await staff.login("joy@example.com", PASSWORD);
  await new Management(staff, { bundleId: "notes" }).request("GET", "overview", { cursor: null });
  const { url, headers } = staff.sent.at(-1);
  assert.equal(url, `${BASE}/manage/overview?bundleId=notes`);
  assert.equal(headers.get("authorization"), "DPoP t");
});

// Every route, under both schemes, against the real local server.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BadRequest, MemoryStorage, NotLoggedIn, NotPossible, WrongCode } from "saltgate";
import { AccountExists, WrongCredentials, WrongScheme } from "saltgate";
import { addContact, APPS, CHEAPEST, clockAt, device } from "./support/devices.js";
import { loggedIn, member, NEW_PASSWORD, PASSWORD } from "./support/devices.js";
import { serve } from "./support/server.js";

const server = await serve();

for (const app of APPS) {
  test(`${app}: register, log in, log out`, async () => {
    const storage = new MemoryStorage();
    const client = device(server.url, app, { storage });
    const userId = await client.register("Mia@Example.com", PASSWORD);
    await assert.rejects(client.me(), NotLoggedIn);
    await assert.rejects(client.register("mia@example.com", PASSWORD), AccountExists);
    await assert.rejects(client.login("nobody", PASSWORD), WrongCredentials);

    const { sessionId, rotationDue } = await client.login("MIA@EXAMPLE.COM ", PASSWORD);
    assert.equal(rotationDue, false);
    const { amr, ...profile } = await client.me();
    assert.ok(amr.includes("pwd"));
    assert.deepEqual(profile, {
      recoveryCodesId: null,
      nameFollowsContact: false,
      needsTerms: false,
      hasPassword: true,
      userId,
      sessionId,
      account: "Mia@Example.com",
      bundleId: app.split(":")[0],
      deviceLock: false,
      contact: null,
      recoveryCodesLeft: 0,
      roles: [],
      needsFactor: false,
    });
    const scope = `${server.url} ${app.split(":")[0]}`;
    assert.doesNotMatch(await storage.read(scope), /mia@|plum/i);
    const revealing = client.sent.filter(({ text }) => text.includes(PASSWORD));
    assert.equal(revealing.length, app === "demo" ? 0 : 2);
    assert.ok(revealing.every(({ route }) => route === "register"));
    assert.ok(client.sent.every(({ headers }) => headers.has("DPoP")));

    await client.logout();
    assert.deepEqual(await client.routesOf(() => assert.rejects(client.me(), NotLoggedIn)), []);
  });

  test(`${app}: passwords work as people type them`, async () => {
    const long = "x".repeat(199);
    for (const [account, chosen, right, wrong] of [
      ["张三", " two words ", " two words ", "two words"],
      ["O’Brien", "café ❤️ 👩‍👩‍👧", "cafe\u0301 ❤️ 👩‍👩‍👧", "cafe ❤️ 👩‍👩‍👧"],
      ["+8613800138000", `${long}a`, `${long}a`, `${long}b`],
    ]) {
      const userId = await device(server.url, app).register(account, chosen);
      const other = device(server.url, app);
      assert.equal((await other.login(account, right)).userId, userId);
      await assert.rejects(other.login(account, wrong), WrongCredentials);
    }
  });

  test(`${app}: the salt is cached, and fetched again when stale`, async () => {
    const { client, account } = await member(server, app);
    const other = await loggedIn(server, app, account);
    const logIn = () => other.login(account, PASSWORD);
    assert.deepEqual(await other.routesOf(logIn), ["login", "logout"]);
    const logInWrongly = () => assert.rejects(other.login(account, "wrong"), WrongCredentials);
    assert.deepEqual((await other.routesOf(logInWrongly)).slice(0, 2), ["login", "getSalt"]);

    await client.rotateSalt(PASSWORD);
    assert.equal((await other.me()).account, account);
    assert.deepEqual(await other.routesOf(logIn), ["login", "getSalt", "login", "logout"]);
    assert.deepEqual(await client.routesOf(() => client.login(account, PASSWORD)), [
      "login",
      "logout",
    ]);
  });

  test(`${app}: a clock ten minutes out is corrected`, async () => {
    for (const error of [600, -600]) {
      const clock = clockAt(() => Date.now() / 1000 + error);
      const storage = new MemoryStorage();
      const { account } = await member(server, app, { clock, storage });
      const restarted = await loggedIn(server, app, account, { clock, storage });
      assert.deepEqual(await restarted.routesOf(() => restarted.me()), ["me"]);
    }
  });

  test(`${app}: change the password, then delete the account`, async () => {
    const { client, account } = await member(server, app);
    const other = await loggedIn(server, app, account);
    await assert.rejects(client.changePassword("wrong", NEW_PASSWORD), WrongCredentials);
    await client.changePassword(PASSWORD, NEW_PASSWORD);
    await assert.rejects(other.me(), { name: "NotLoggedIn", rc: 40003 });
    await assert.rejects(other.me(), { name: "NotLoggedIn", rc: undefined });
    await other.login(account, NEW_PASSWORD);

    await client.deleteAccount(NEW_PASSWORD);
    await assert.rejects(client.me(), { name: "NotLoggedIn", rc: undefined });
    await assert.rejects(other.login(account, NEW_PASSWORD), WrongCredentials);
  });

  test(`${app}: device lock takes one more call, and survives a typo`, async () => {
    const { client, account } = await member(server, app);
    const contact = await addContact(server, client);
    assert.equal((await client.setDeviceLock(PASSWORD, true)).length, 10);
    const phone = device(server.url, app, { deviceName: "<script>" });
    await assert.rejects(phone.login(account, PASSWORD), { name: "NewDevice", codeSent: true });
    await assert.rejects(phone.login(account, PASSWORD), { name: "NewDevice", codeSent: false });
    const code = server.lastCode(contact);
    await assert.rejects(phone.login(account, PASSWORD, { code: `${code}0` }), WrongCode);
    await assert.rejects(phone.login(account, "typo", { code }), WrongCredentials);
    await phone.login(account, PASSWORD, { code: `${code.slice(0, 3)} - ${code.slice(3)} ` });

    const devices = await client.devices();
    const [mine, added] = [true, false].map((is) => devices.find(({ current }) => current === is));
    assert.equal(added.deviceName, "<script>");
    await client.removeDevice(PASSWORD, added.deviceId);
    await assert.rejects(phone.me(), NotLoggedIn);
    await assert.rejects(client.removeDevice(PASSWORD, mine.deviceId), NotPossible);
    assert.deepEqual(await client.setDeviceLock(PASSWORD, false), []);
    await phone.login(account, PASSWORD);
  });

  test(`${app}: reset by recovery code, then by sent code`, async () => {
    const { client, account } = await member(server, app);
    const contact = await addContact(server, client);
    const [code] = await client.setDeviceLock(PASSWORD, true);
    const other = device(server.url, app);
    await assert.rejects(other.resetPassword(account, NEW_PASSWORD), WrongCode);
    await other.resetPassword(account, NEW_PASSWORD, { code });
    await other.login(account, NEW_PASSWORD);
    await assert.rejects(client.me(), NotLoggedIn);

    await client.sendCode("reset", account);
    await client.verifyCode(account, "reset", server.lastCode(contact));
    await client.resetPassword(account, PASSWORD);
    await client.login(account, PASSWORD);
  });
}

test("sessions end one at a time, or all at once", async () => {
  const { client, account } = await member(server, "demo");
  const second = await loggedIn(server, "demo", account, { deviceName: "Second" });
  const third = await loggedIn(server, "demo", account);
  const { sessionId } = (await client.sessions()).find((it) => it.deviceName === "Second");
  for (const unclear of [sessionId, null, { sessionId: null }, { sessionId, everywhere: true }]) {
    await assert.rejects(client.logout(unclear), BadRequest);
  }
  await client.logout({ sessionId });
  await assert.rejects(second.me(), NotLoggedIn);
  await assert.rejects(client.logout({ sessionId }), NotPossible);
  await client.logout({ everywhere: true });
  await assert.rejects(client.me(), NotLoggedIn);
  await third.logout();
});

test("rotation raises the cost, and never lowers it", async () => {
  const { client, account } = await member(server, "demo");
  const cost = { ...CHEAPEST, iterations: 3 };
  const newer = device(server.url, "demo", { cost });
  assert.equal((await newer.login(account, PASSWORD)).rotationDue, true);
  await newer.rotateSalt(PASSWORD);
  assert.equal((await newer.login(account, PASSWORD)).rotationDue, false);
  await client.rotateSalt(PASSWORD);
  assert.deepEqual((await client.getSalt(account)).cost, cost);
});

test("a client that is told the wrong scheme says so, and sends no password", async () => {
  const client = device(server.url, "demo-hmac");
  await assert.rejects(client.register("newcomer", PASSWORD), WrongScheme);
  await assert.rejects(client.login("newcomer", PASSWORD), WrongScheme);
  assert.ok(client.sent.every(({ text }) => !text.includes(PASSWORD)));
});

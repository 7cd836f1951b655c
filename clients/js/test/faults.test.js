// After an unknown outcome on any route, the client reaches the state that was asked for.
import assert from "node:assert/strict";
import { test } from "node:test";
import { AccountExists, NewDevice, NotLoggedIn, Unavailable, WrongCredentials } from "saltgate";
import { APPS, device, envelope, loggedIn, loseReply, member } from "./support/devices.js";
import { NEW_PASSWORD, PASSWORD } from "./support/devices.js";
import { serve } from "./support/server.js";

const server = await serve();

const failBefore = () => envelope(20001, {}, 503);
const FAULTS = { "a write that fails": failBefore, "a lost reply": loseReply };

for (const app of APPS) {
  for (const [name, fault] of Object.entries(FAULTS)) {
    /** Runs `action` with the route's next request hit by the fault. */
    async function despite(client, route, action) {
      client.intercept(route, fault);
      const result = await action();
      assert.equal(client.unused(), 0, `${route} was not called`);
      return result;
    }

    test(`${app}, ${name}: an account's life`, async () => {
      const [client, account, contact] = [device(server.url, app), name, "mia@example.com"];
      const userId = await despite(client, "register", () => client.register(account, PASSWORD));
      await client.login(account, PASSWORD);
      assert.equal((await client.sessions()).length, 1);
      const salt = await despite(client, "getSalt", () => client.getSalt(account));
      await despite(client, "login", () => client.login(account, PASSWORD));
      await despite(client, "refresh", () => client.refresh());
      assert.equal((await despite(client, "me", () => client.me())).userId, userId);

      await despite(client, "changePassword", () => client.rotateSalt(PASSWORD));
      assert.notEqual((await client.getSalt(account)).value, salt.value);
      await despite(client, "changePassword", () => client.changePassword(PASSWORD, NEW_PASSWORD));

      const sending = despite(client, "sendCode", () => client.sendCode("contact", contact));
      await (fault === loseReply ? assert.rejects(sending, /may have been sent/) : sending);
      const confirm = () => client.setContact(NEW_PASSWORD, server.lastCode(contact));
      assert.equal(await despite(client, "setContact", confirm), contact);

      await despite(client, "deleteAccount", () => client.deleteAccount(NEW_PASSWORD));
      await assert.rejects(client.login(account, NEW_PASSWORD), WrongCredentials);
    });

    test(`${app}, ${name}: the lock and recovery`, async () => {
      const { client, account } = await member(server, app);
      const lock = (enabled) =>
        despite(client, "setDeviceLock", () => client.setDeviceLock(PASSWORD, enabled));
      await lock(true);
      await lock(false);
      const codes = await lock(true);

      const phone = device(server.url, app);
      await despite(phone, "login", () => phone.login(account, PASSWORD, { code: codes[0] }));
      const { deviceId } = (await phone.devices()).find(({ current }) => current);
      await despite(client, "removeDevice", () => client.removeDevice(PASSWORD, deviceId));
      await assert.rejects(phone.me(), NotLoggedIn);

      await despite(phone, "verifyCode", () => phone.verifyCode(account, "device", codes[1]));
      await phone.login(account, PASSWORD, { code: codes[1] });
      await despite(phone, "removeDevice", () => phone.removeDevice(PASSWORD, deviceId));
      assert.equal((await client.devices()).length, 1);

      // The same password again, which logs in whether or not the reset happened.
      await despite(client, "resetPassword", () =>
        client.resetPassword(account, PASSWORD, { code: codes[3] }),
      );
      await assert.rejects(client.me(), NotLoggedIn);
      await despite(phone, "resetPassword", () =>
        phone.resetPassword(account, NEW_PASSWORD, { code: codes[4] }),
      );
      await phone.login(account, NEW_PASSWORD);
      await assert.rejects(client.login(account, NEW_PASSWORD), NewDevice);
    });

    if (app !== "demo") continue;
    test(`${name}: the three ways to log out`, async () => {
      const { client, account } = await member(server, app);
      const other = await loggedIn(server, app, account);
      const { sessionId } = await other.me();
      await despite(client, "logout", () => client.logout({ sessionId }));
      await other.login(account, PASSWORD);
      await despite(other, "logout", () => other.logout());
      assert.equal((await client.sessions()).length, 1);
      await other.login(account, PASSWORD);
      await despite(client, "logout", () => client.logout({ everywhere: true }));
      await assert.rejects(other.me(), NotLoggedIn);
    });
  }

  test(`${app}: a registration that lands late is still this client's`, async () => {
    const client = device(server.url, app);
    let first;
    client.intercept("register", (pass) => ((first = pass), failBefore()));
    client.intercept("register", (pass) => first().then(pass));
    const userId = await client.register("slow", PASSWORD);
    assert.equal((await client.login("slow", PASSWORD)).userId, userId);
  });

  test(`${app}: a lost refusal does not make another's account look like ours`, async () => {
    const { account } = await member(server, app);
    const client = device(server.url, app);
    client.intercept("register", loseReply);
    await assert.rejects(client.register(account, NEW_PASSWORD), AccountExists);
  });
}

test("40001 with 503 is an outage, retried with fresh proofs and then reported", async () => {
  const { client, account } = await member(server, "demo");
  client.intercept("login", () => envelope(40001, {}, 503), 4);
  await assert.rejects(client.login(account, PASSWORD), Unavailable);
  const tries = client.sent.slice(-4);
  assert.equal(new Set(tries.flatMap(({ text, headers }) => [text, headers.get("DPoP")])).size, 8);
});

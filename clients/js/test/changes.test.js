// What a change takes away: named before and after, and never guessed at.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BadRequest, WrongCode, WrongCredentials } from "saltgate";
import { addContact, device, envelope, loggedIn, member } from "./support/devices.js";
import { NEW_PASSWORD, PASSWORD } from "./support/devices.js";
import { lastBody } from "./support/mock.js";
import { serve } from "./support/server.js";

const server = await serve();
const APP = "demo-hmac:hmac-time";

async function locked() {
  const { client, account } = await member(server, APP);
  const contact = await addContact(server, client);
  return { client, account, contact, codes: await client.setDeviceLock(PASSWORD, true) };
}

async function loseReply(pass) {
  await pass();
  throw new TypeError("fetch failed");
}

test("a dry run names what then goes, unless it is kept", async () => {
  const { client, account, contact, codes } = await locked();
  const removes = await client.dryRun("setDeviceLock", { enabled: true });
  assert.deepEqual([removes[0].type, removes[0].keepable], ["recoveryCodes", true]);
  const keep = [removes[0].id];
  assert.deepEqual(await client.setDeviceLock(PASSWORD, true, { keep }), []);
  assert.equal((await client.me()).recoveryCodesId, codes.recoveryCodesId);

  await client.sendCode("reset", account);
  const code = server.lastCode(contact);
  assert.deepEqual(await client.dryRun("resetPassword", { account, code }), removes);
  assert.deepEqual((await client.resetPassword(account, NEW_PASSWORD, { code })).removes, removes);
});

test("a mistake that would spare nothing is refused", async () => {
  const { client, account } = await member(server, APP);
  for (const options of [{ dryRun: true }, { keep: "id" }, ["id"]]) {
    await assert.rejects(client.changePassword(PASSWORD, NEW_PASSWORD, options), BadRequest);
  }
  await assert.rejects(client.dryRun("logout"), BadRequest);
  await loggedIn(server, APP, account);
  await assert.rejects(client.resetPassword(account, NEW_PASSWORD, { ticket: "t" }), WrongCode);
  assert.equal(lastBody(client).ticket, "t");
});

test("after a lost reply, the recovery codes' fate is found out", async () => {
  const { client, account, codes } = await locked();
  client.intercept("changePassword", loseReply);
  const own = await client.changePassword(PASSWORD, NEW_PASSWORD);
  assert.deepEqual([own.replyLost, own.recoveryCodesVoided], [true, false]);

  const phone = device(server.url, APP);
  await phone.login(account, NEW_PASSWORD, { code: codes[0] });
  phone.intercept("changePassword", loseReply);
  const other = await phone.changePassword(NEW_PASSWORD, PASSWORD);
  assert.deepEqual([other.recoveryCodesVoided, other.recoveryCodesUnknown], [true, false]);
});

test("a recovery code outlasts a wrong password, and its ticket", async () => {
  const { account, codes } = await locked();
  const [phone, code] = [device(server.url, APP), codes[0]];
  await assert.rejects(phone.login(account, "a wrong one", { code }), WrongCredentials);
  phone.intercept("login", () => envelope(40005));
  await phone.login(account, PASSWORD, { code });
  await assert.rejects(device(server.url, APP).login(account, PASSWORD, { code }), WrongCode);
});

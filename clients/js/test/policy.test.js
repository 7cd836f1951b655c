// The optional password rules. The range API here is a mock on loopback.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { after, test } from "node:test";
import { BadRequest, PasswordPolicy } from "saltgate";
import { envelope, PASSWORD } from "./support/devices.js";
import { HMAC, offered } from "./support/mock.js";

const BREACHED = "crème brûlée 99";
const sha1 = (text) => createHash("sha1").update(text).digest("hex").toUpperCase();
const ROWS = `${sha1(PASSWORD).slice(5)}:0\r\n${sha1(BREACHED).slice(5)}:12\r\n`;

const asked = [];
const mock = createServer((request, response) => {
  asked.push(request.url);
  if (request.url.startsWith("/reset/")) request.socket.destroy();
  else if (request.url.startsWith("/down/")) response.writeHead(503).end(ROWS);
  else if (request.url.startsWith("/range/")) response.end(ROWS);
});
await once(mock.listen(0, "127.0.0.1"), "listening");
after(() => mock.close().closeAllConnections());
const at = (path) => `http://127.0.0.1:${mock.address().port}/${path}`;

test("a breached password is refused, and only five digits are sent", async () => {
  await new PasswordPolicy({ breachedUrl: at("range") }).check(BREACHED);
  assert.deepEqual(asked, []);
  const policy = new PasswordPolicy({ refuseBreached: true, breachedUrl: at("range") });
  await assert.rejects(policy.check(BREACHED.normalize("NFD")), { reason: "breached" });
  await policy.check(PASSWORD);
  assert.deepEqual(
    asked,
    [BREACHED, PASSWORD].map((it) => `/range/${sha1(it).slice(0, 5)}`),
  );
  assert.throws(() => new PasswordPolicy({ breachedUrl: "http://example.com" }), BadRequest);
});

test("the user goes on when that service is down or silent", async () => {
  for (const path of ["down/", "reset/", "silent/"]) {
    await new PasswordPolicy({ refuseBreached: true, breachedUrl: at(path) }).check(BREACHED);
    assert.ok(asked.at(-1).startsWith(`/${path}`));
  }
});

test("a password may hold neither the account's name nor the app's", async () => {
  const passwordPolicy = new PasswordPolicy({ refuseNames: true });
  const client = offered(HMAC, "com.example.jotter:hmac-time", { passwordPolicy });
  client.intercept("app", () => envelope(0, { name: "Blue Notes" }), 20);
  for (const [account, password] of [
    ["Joy", "tiny owls ＪＯＹ maps"],
    ["ann.lee+shop@example.com", "the AnnLee way 7"],
    ["+1 (202) 555-0143", "call 555 0143 now"],
    ["张三", "张三的很长的密码啊"],
    ["mia", "my blue-notes key"],
    ["mia", "com.example.jotter!"],
  ]) {
    await assert.rejects(client.register(account, password), { reason: "name" }, password);
    await assert.rejects(client.resetPassword(account, password), { reason: "name" });
  }
  assert.ok(client.sent.every(({ route }) => route === "app"));
  await client.register("ann", "plan nine from space");
  await client.register("a", PASSWORD);
  await offered(HMAC, "app:hmac-time").register("joy", "tiny owls joy maps");
});

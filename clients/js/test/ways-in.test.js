// Sent codes, providers, pauses, links, profiles, and accounts with no password.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { inspect } from "node:util";
import { AccountExists, BadRequest, LoginPaused, MemoryStorage, NotLoggedIn } from "saltgate";
import { WrongCode, WrongCredentials } from "saltgate";
import { addContact, clockAt, device, envelope, loseReply, member } from "./support/devices.js";
import { PASSWORD } from "./support/devices.js";
import { BASE, lastBody } from "./support/mock.js";
import { provide } from "./support/provider.js";
import { serve } from "./support/server.js";

const corp = await provide();
const METHODS = 'login = ["password", "passkey", "code"]';
const server = await serve(
  `[apps.demo]\n${METHODS}\n${corp.settings("demo", "corp")}
[apps.old]\nscheme = "hmac-time"\n${METHODS}\n${corp.settings("old", "corp")}
[apps.notes]\n${METHODS}\nsign_up_fields = ["name"]\nterms_version = "v2"
terms_url = "https://example.com/terms"
fields.team = { label = "Team", type = "choice", choices = ["red", "blue"] }`,
  { PROVIDER_SECRET: "a-secret-at-the-provider" },
);
const address = () => `${randomUUID()}@example.com`;
const paused = (login) =>
  login.then(assert.fail, (error) => (assert.ok(error instanceof LoginPaused, error), error));

async function byCode(client, to, options) {
  await client.sendCode("login", to);
  return client.loginWithCode(to, server.lastCode(to), options);
}

async function nameless(app = "demo", options = {}) {
  const [client, sub] = [device(server.url, app, options), randomUUID()];
  await paused(client.loginWithProvider(await corp.answer(client, "corp", "login", { sub })));
  await client.continueLogin({ skip: true });
  return { client, sub };
}

/** A storage that shows all that was ever written to it. */
class Watched extends MemoryStorage {
  written = "";
  write(scope, text) {
    this.written += text;
    return super.write(scope, text);
  }
}

test("a code makes an account, which confirms by code and sets a password", async () => {
  const [storage, to] = [new Watched(), address()];
  const client = device(server.url, "demo", { storage });
  await client.sendCode("login", ` ${to} `);
  const link = /http\S+#login=\S+/.exec(server.texts(to).at(-1))[0];
  const code = server.lastCode(to);
  assert.deepEqual(await client.loginLink(link), { account: to, code, asked: true });
  const other = device(server.url, "demo");
  assert.equal((await other.loginLink(link)).asked, false);
  await other.sendCode("login", address());
  assert.equal((await other.loginLink(link)).asked, false);
  const forged = btoa(JSON.stringify({ account: to, code: "Call us at once" }));
  for (const bad of ["", "#login=%%", "#login=e30", `#login=${forged.replaceAll("=", "")}`]) {
    assert.equal(await client.loginLink(`${server.url}/${bad}`), null);
  }

  await assert.rejects(client.loginWithCode(to, "00000000"), WrongCode);
  assert.equal((await client.loginWithCode(to, code)).created, true);
  assert.equal((await client.loginLink(link)).asked, false);
  assert.equal((await client.me()).hasPassword, false);

  await client.sendCode("confirm");
  const confirmation = { code: server.lastCode(to) };
  await assert.rejects(client.setTotp(confirmation, "000000"), { name: /WrongCode|NotPossible/ });
  await assert.rejects(client.changePassword(confirmation, PASSWORD, { account: "x" }), BadRequest);
  await client.changePassword(confirmation, PASSWORD);
  assert.match(lastBody(client, "changePassword").confirmation, /^sgf_/);
  assert.equal(client.sent.filter(({ route }) => route === "confirm").length, 1);
  await assert.rejects(client.deleteAccount({ recent: true }), { reason: "hasPassword" });
  assert.equal("created" in (await other.login(to, PASSWORD)), false);
  for (const secret of [to, code, confirmation.code]) assert.ok(!storage.written.includes(secret));
});

test("sign-up asks for fields and terms by every method, and the profile merges", async () => {
  const [client, to] = [device(server.url, "notes"), address()];
  const app = await client.app();
  assert.deepEqual([app.signUpFields, app.termsVersion, app.privacyUrl], [["name"], "v2", null]);
  const team = { id: "team", type: "choice", label: "Team", labels: {}, choices: ["red", "blue"] };
  assert.deepEqual([app.fields, app.providers, app.login.at(-1)], [[team], [], "code"]);

  const { step, fields, termsVersion } = await paused(byCode(client, to));
  assert.deepEqual([step, fields, termsVersion], ["signUp", ["name"], "v2"]);
  const answers = { profile: { name: "Joy" }, acceptTerms: "v2" };
  await client.continueLogin({ ...answers, secret: "stays here" });
  assert.doesNotMatch(client.sent.at(-1).text, /stays here/);
  await assert.rejects(client.continueLogin(answers), { reason: "attempt", rc: undefined });
  assert.deepEqual(await client.updateProfile({ team: "red" }), { name: "Joy", team: "red" });
  const refusal = await client.updateProfile({ team: "green" }).catch((error) => error);
  assert.deepEqual([refusal.name, refusal.data.field], ["BadRequest", "team"]);
  await client.updateProfile({ team: null });
  assert.deepEqual(await client.profile(), { name: "Joy" });
  assert.deepEqual((await client.myData()).profile, { name: "Joy" });
  await assert.rejects(client.acceptTerms("v1"), { name: "NotAllowed", reason: "terms" });
  await client.acceptTerms("v2");
  assert.equal((await client.me()).needsTerms, false);

  assert.equal((await byCode(client, address(), answers)).created, true);
  await assert.rejects(client.register("ana", PASSWORD), { reason: /terms|missingFields/ });
  await client.register("ana", PASSWORD, answers);
  await client.login("ana", PASSWORD);
  assert.deepEqual(await client.profile(), { name: "Joy" });
});

test("a provider's login goes through contact and link, by a password or a provider", async () => {
  const { client: owner, account, userId } = await member(server, "demo");
  const [contact, linked] = [await addContact(server, owner), { sub: randomUUID() }];
  const link = await owner.addLink(PASSWORD, await corp.answer(owner, "corp", "link", linked));
  assert.deepEqual(await owner.links(), [link]);

  const storage = new Watched();
  const newPage = () => device(server.url, "demo", { storage });
  async function untilLink() {
    const answer = await corp.answer(newPage(), "corp", "login", {
      sub: randomUUID(),
      email: contact,
    });
    const first = await paused(newPage().loginWithProvider(answer));
    assert.deepEqual([first.step, first.suggested, first.canSkip], ["contact", contact, true]);
    assert.doesNotMatch(inspect(first) + JSON.stringify(first), /example\.com|sgp_/);
    await newPage().sendStepCode(contact);
    const second = await paused(newPage().continueLogin({ code: server.lastCode(contact) }));
    assert.deepEqual([second.step, second.contact], ["link", contact]);
  }
  await untilLink();
  await assert.rejects(newPage().continueLogin({ account, password: "wrong" }), WrongCredentials);
  assert.equal((await newPage().continueLogin({ account, password: PASSWORD })).userId, userId);
  await untilLink();
  const provider = await corp.answer(newPage(), "corp", "continue", linked);
  assert.deepEqual([provider.provider, provider.purpose], ["corp", "continue"]);
  assert.equal((await newPage().continueLogin({ provider })).userId, userId);
  assert.equal((await owner.links()).length, 3);
  assert.ok(!storage.written.includes(contact));

  assert.ok(Array.isArray(await owner.dryRun("removeLink", { linkId: link.linkId })));
  assert.equal((await owner.links()).length, 3);
  owner.intercept("removeLink", loseReply);
  assert.equal((await owner.removeLink(PASSWORD, link.linkId)).replyLost, true);
  owner.intercept("addLink", loseReply);
  const again = await owner.addLink(PASSWORD, await corp.answer(owner, "corp", "link", linked));
  assert.deepEqual((await owner.links()).at(-1), again);
});

test("a phone logs in with an ID token, and passes the lock in the step factor", async () => {
  const { client, sub } = await nameless();
  const [recoveryCode] = await client.setDeviceLock({ recent: true }, true);
  const phone = device(server.url, "demo");
  const idToken = await corp.idToken({ sub, nonce: await phone.providerNonce("corp") });
  const { step, methods } = await paused(phone.loginWithProvider({ id: "corp", idToken }));
  assert.deepEqual([step, methods], ["factor", ["recoveryCode"]]);
  await assert.rejects(phone.continueLogin({ recoveryCode: "x".repeat(20) }), WrongCode);
  assert.equal((await phone.continueLogin({ recoveryCode })).userId, (await client.me()).userId);
});

for (const app of ["demo", "old:hmac-time"]) {
  test(`${app}: an account with no name confirms by its provider, and takes a name`, async () => {
    const { client, sub } = await nameless(app);
    const { account: taken } = await member(server, app);
    assert.equal((await client.me()).account, "");
    await assert.rejects(client.deleteAccount(PASSWORD), WrongCredentials);
    const [{ linkId }] = await client.links();
    await assert.rejects(client.removeLink({ recent: true }, linkId), { reason: "lastWayIn" });

    await client.confirm({ provider: await corp.answer(client, "corp", "confirm", { sub }) });
    const set = (account) => client.changePassword({ recent: true }, PASSWORD, { account });
    await assert.rejects(set(), /no name/);
    await assert.rejects(set(taken), AccountExists);
    client.intercept("changePassword", loseReply);
    assert.equal((await set(sub)).replyLost, true);
    assert.match(lastBody(client, "changePassword").confirmation, /^sgf_/);
    await device(server.url, app).login(sub, PASSWORD);
  });
}

test("the way back from a provider works only for a trip that this device began", async () => {
  const [client, other] = [device(server.url, "demo"), device(server.url, "demo")];
  const refused = await corp.visit(await client.startProvider("corp"));
  const cancelled = {
    name: "ProviderFailed",
    reason: "cancelled",
    provider: "corp",
    purpose: "login",
  };
  await assert.rejects(client.finishProvider(refused), cancelled);
  await assert.rejects(client.finishProvider(`${BASE}#error=<b>`), { reason: "failed" });
  assert.equal(await client.finishProvider(`${BASE}#top`), null);
  assert.equal(await client.finishProvider(), null);

  const back = await corp.visit(await client.startProvider("corp"), { sub: "1" });
  await assert.rejects(other.finishProvider(back), { reason: "expired" });
  const replaced = [];
  Object.assign(globalThis, {
    location: { href: back },
    history: { replaceState: (_state, _title, url) => replaced.push(url) },
  });
  const { purpose } = await client.finishProvider();
  for (const name of ["location", "history"]) Reflect.deleteProperty(globalThis, name);
  assert.equal(purpose, "login");
  assert.deepEqual(replaced, [back.split("#")[0]]);
  await assert.rejects(client.finishProvider(back), { reason: "expired" });

  client.intercept("startProvider", () => envelope(0, { url: "javascript:alert(1)" }));
  await assert.rejects(client.startProvider("corp"), /https/);
});

test("after a lost reply, the client says only what it knows", async () => {
  const [client, to] = [device(server.url, "demo"), address()];
  client.intercept("login", loseReply);
  await assert.rejects(byCode(client, to), { name: "WrongCode", reason: "replyLost" });
  client.intercept("login", () => envelope(20001, {}, 503));
  await byCode(client, address());

  // As for a session that is older than five minutes, and whose one confirmation is spent.
  const tooOld = () => envelope(40006, { reason: "confirm" });
  client.intercept("setDeviceLock", tooOld);
  await assert.rejects(client.setDeviceLock({ recent: true }, true), { reason: "confirm" });
  client.intercept("setDeviceLock", () => envelope(20001, {}, 503));
  client.intercept("setDeviceLock", tooOld);
  await assert.rejects(client.setDeviceLock({ recent: true }, true), { reason: "confirm" });
  client.intercept("setDeviceLock", loseReply);
  client.intercept("setDeviceLock", tooOld);
  const codes = await client.setDeviceLock({ recent: true }, true);
  assert.deepEqual([codes.length, codes.replyLost, codes.recoveryCodesVoided], [0, true, true]);

  client.intercept("deleteAccount", loseReply);
  const unsure = { name: "NotLoggedIn", reason: "replyLost" };
  await assert.rejects(client.deleteAccount({ recent: true }), unsure);
  const { client: other } = await nameless();
  await other.deleteAccount({ recent: true });
  await assert.rejects(other.me(), NotLoggedIn);
});

test("a pause is forgotten when its time is up", async () => {
  let now = 1_800_000_000;
  const fetch = async () => envelope(40009, { attempt: "a", step: "contact" }, 403);
  const client = device(BASE, "app", { fetch, clock: clockAt(() => now) });
  await paused(client.loginWithCode("joy@example.com", "1"));
  await paused(client.continueLogin({ skip: true }));
  now += 600;
  await assert.rejects(client.continueLogin({ skip: true }), { reason: "attempt" });
});

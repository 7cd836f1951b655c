// Refreshing, and the fetch for the app's own API, against the real local server.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BadRequest, MemoryStorage, NotLoggedIn, ProtocolError, Unavailable } from "saltgate";
import { device, envelope, loggedIn, member, PASSWORD } from "./support/devices.js";
import { until } from "./support/mock.js";
import { serve } from "./support/server.js";

const server = await serve();
const gateway = (status) => () => Response.json({ message: "Forbidden" }, { status });

async function twoTabs() {
  const storage = new MemoryStorage();
  const { client, account } = await member(server, "demo", { storage });
  return { client, account, storage, tab: device(server.url, "demo", { storage }) };
}

async function expired(pass) {
  const { data } = await (await pass()).json();
  return envelope(0, { ...data, expiresAt: 1 });
}

test("calls in two tabs share one refresh of an expired token", async () => {
  const { client, account, tab } = await twoTabs();
  client.intercept("login", expired);
  await client.login(account, PASSWORD);
  await Promise.all([client.me(), tab.me(), client.sessions(), tab.devices()]);
  const refreshes = [...client.sent, ...tab.sent].filter(({ route }) => route === "refresh");
  assert.equal(refreshes.length, 1);
});

test("a request overtaken by another tab's refresh uses the newer token", async () => {
  const { client, tab } = await twoTabs();
  client.intercept("me", (pass) => tab.refresh().then(pass));
  assert.deepEqual(await client.routesOf(() => client.me()), ["me", "me"]);
});

test("a request is never repeated as another account", async () => {
  const { client, tab } = await twoTabs();
  const stranger = await member(server, "demo");
  client.intercept("logout", async (pass) => {
    await tab.refresh();
    // The replaced session lives on, so the request below is told to refresh.
    tab.intercept("logout", gateway(503));
    await tab.login(stranger.account, PASSWORD);
    return pass();
  });
  await assert.rejects(client.logout({ everywhere: true }), NotLoggedIn);
  assert.equal((await stranger.client.me()).account, stranger.account);
});

test("40003 drops the token that was sent, and no newer one", async () => {
  const { client, account, tab } = await twoTabs();
  client.intercept("me", async (pass) => {
    await tab.logout();
    await tab.login(account, PASSWORD);
    return pass();
  });
  await assert.rejects(client.me(), NotLoggedIn);
  assert.equal((await client.me()).account, account);
});

test("a logout spares a login that another tab made meanwhile", async () => {
  const { client, account, tab } = await twoTabs();
  for (const which of [{ everywhere: true }, {}]) {
    let newer;
    client.intercept("logout", async (pass) => {
      const reply = await pass();
      newer = await tab.login(account, PASSWORD);
      return reply;
    });
    await client.logout(which);
    assert.equal((await client.me()).sessionId, newer.sessionId);
  }
});

test("a logout with no network logs this device out, and says so", async () => {
  const { client, account } = await twoTabs();
  const portal = () => new Response("<html>Log in to the Wi-Fi");
  const offline = () => Promise.reject(new TypeError("fetch failed"));
  for (const [which, route, fault, times] of [
    [{}, "logout", offline, 4],
    [{}, "logout", portal, 1],
    [{ everywhere: true }, "me", offline, 4],
    [{ everywhere: true }, "logout", offline, 4],
  ]) {
    await client.login(account, PASSWORD);
    client.intercept(route, fault, times);
    const told = { name: "Unavailable", message: /^Logged out on this device.*not reached/ };
    await assert.rejects(client.logout(which), told);
    assert.deepEqual(await client.routesOf(() => assert.rejects(client.me(), NotLoggedIn)), []);
  }
});

test("a login ends the session that it replaces, and a wrong password does not", async () => {
  const { client, account } = await twoTabs();
  await assert.rejects(client.login(account, "wrong"));
  await client.me();
  client.intercept("logout", () => envelope(40004, {}, 401));
  const { sessionId } = await client.login(account, PASSWORD);
  assert.deepEqual(
    (await client.sessions()).map((it) => it.sessionId),
    [sessionId],
  );

  client.intercept("logout", gateway(503));
  const last = await client.login(account, PASSWORD);
  assert.equal((await client.me()).sessionId, last.sessionId);
});

test("subscribers hear of each login and logout, and not of a refresh", async () => {
  const { client, account, tab } = await twoTabs();
  const { userId, sessionId } = await client.me();
  const [heard, late] = [[], []];
  const unsubscribe = tab.subscribe((user) => heard.push(user));
  await client.refresh();
  await client.logout();
  const second = await client.login(account, PASSWORD);
  await (await loggedIn(server, "demo", account)).logout({ everywhere: true });
  await assert.rejects(client.me(), NotLoggedIn);
  await until(() => heard.length === 4);

  unsubscribe();
  tab.subscribe((user) => late.push(user));
  await client.login(account, PASSWORD);
  await until(() => late.length === 2);
  assert.deepEqual(heard, [
    { userId, sessionId },
    null,
    { userId, sessionId: second.sessionId },
    null,
  ]);
  assert.deepEqual(tab.sent, []);
});

test("a refresh whose replies were all lost logs nobody out", async () => {
  const { client, account } = await twoTabs();
  client.intercept("refresh", (pass) => pass().then(gateway(504)), 4);
  await assert.rejects(client.refresh(), Unavailable);
  client.intercept("refresh", expired);
  assert.deepEqual(await client.routesOf(() => client.me()), ["me", "refresh", "refresh", "me"]);
  assert.equal((await client.me()).account, account);
});

test("an outage or a gateway's refusal never drops the tokens", async () => {
  const { client } = await twoTabs();
  client.intercept("me", () => envelope(20001, {}, 503), 4);
  await assert.rejects(client.me(), { name: "Unavailable", rc: 20001 });
  client.intercept("me", gateway(403), 2);
  const refused = () => assert.rejects(client.me(), ProtocolError);
  assert.deepEqual(await client.routesOf(refused), ["me", "refresh", "me"]);
  assert.deepEqual(await client.routesOf(() => client.me()), ["me"]);
});

test("authFetch signs, and after a gateway's refusal refreshes and sends the body again", async () => {
  const { client, account } = await twoTabs();
  const api = client.authFetch(server.url);
  assert.equal((await (await api(`${server.url}/me?page=2#top`)).json()).data.account, account);

  client.intercept("logout", gateway(401));
  const body = new Blob(['{"all": true}']).stream();
  const headers = { "Content-Type": "application/json", "X-Mine": "kept" };
  const init = { method: "POST", headers, body, duplex: "half" };
  const post = async () => assert.equal((await api(`${server.url}/logout`, init)).status, 200);
  assert.deepEqual(await client.routesOf(post), ["logout", "refresh", "logout"]);
  assert.equal(client.sent.at(-1).text, '{"all": true}');
  assert.equal(client.sent.at(-1).headers.get("X-Mine"), "kept");
});

test("authFetch retries once, and only when a refresh may help", async () => {
  const { client, account } = await twoTabs();
  const get = () => client.authFetch()(`${server.url}/notes`);
  for (const [answer, routes] of [
    [gateway(403), ["notes", "refresh", "notes"]],
    [() => envelope(40003, {}, 401), ["notes", "refresh", "notes"]],
    [gateway(500), ["notes"]],
    [() => envelope(70001, {}, 403), ["notes"]],
  ]) {
    client.intercept("notes", answer, routes.includes("refresh") ? 2 : 1);
    assert.deepEqual(await client.routesOf(get), routes);
  }

  await (await loggedIn(server, "demo", account)).logout({ everywhere: true });
  client.intercept("notes", gateway(403));
  await assert.rejects(get(), NotLoggedIn);
});

test("authFetch sends the token to no other origin, and can be aborted", async () => {
  const { client } = await twoTabs();
  const api = client.authFetch("https://api.example.com");
  const refused = () => assert.rejects(api(`${server.url}/me`), BadRequest);
  assert.deepEqual(await client.routesOf(refused), []);
  const aborted = client.authFetch()(`${server.url}/me`, { signal: AbortSignal.abort() });
  await assert.rejects(aborted, { name: "AbortError" });
});

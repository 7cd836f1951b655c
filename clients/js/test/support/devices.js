import { randomUUID } from "node:crypto";
import { Client } from "saltgate";

export const APPS = ["demo", "demo-hmac:hmac-time"];
export const PASSWORD = "plum wagon 47";
export const NEW_PASSWORD = "velvet anchor 12";
export const CHEAPEST = { memoryKib: 19_456, iterations: 2 };

export function clockAt(now) {
  return { now, sleep: async () => {} };
}

export function envelope(rc, data = {}, status = rc ? 400 : 200) {
  return Response.json({ rc, data, errorInfo: rc ? "Refused." : "" }, { status });
}

export const loseReply = (pass) => pass().then(() => Promise.reject(new TypeError("fetch failed")));

/** A `fetch` whose requests are recorded in `sent`, and can be intercepted. */
export function watched(send) {
  const sent = [];
  const interceptors = [];
  async function recorded(input, init) {
    const request = new Request(input, init);
    const route = new URL(request.url).pathname.split("/").pop();
    const text = await request.clone().text();
    sent.push({ url: request.url, route, text, headers: request.headers });
    const pass = () => (send ?? fetch)(request);
    const index = interceptors.findIndex((waiting) => waiting.route === route);
    return index < 0 ? pass() : interceptors.splice(index, 1)[0].answer(pass);
  }
  return {
    fetch: recorded,
    sent,
    /** Has `answer(pass)` handle the route's next `times` requests. */
    intercept(route, answer, times = 1) {
      interceptors.push(...Array(times).fill({ route, answer }));
    },
    /** The routes that `action` called. */
    async routesOf(action) {
      const start = sent.length;
      await action();
      return sent.slice(start).map(({ route }) => route);
    },
    unused: () => interceptors.length,
  };
}

/** A client on a watched network. */
export function device(url, app, options = {}) {
  const { fetch, ...network } = watched(options.fetch);
  const clock = clockAt(() => Date.now() / 1000);
  const client = new Client(url, app, { cost: CHEAPEST, clock, ...options, fetch });
  return Object.assign(client, network);
}

/** A new account, logged in on a new device. */
export async function member(server, app, options) {
  const account = `user-${randomUUID()}`;
  const client = device(server.url, app, options);
  const userId = await client.register(account, PASSWORD);
  await client.login(account, PASSWORD);
  return { client, account, userId };
}

export async function loggedIn(server, app, account, options) {
  const client = device(server.url, app, options);
  await client.login(account, PASSWORD);
  return client;
}

export async function addContact(server, client) {
  const contact = `${randomUUID()}@example.com`;
  await client.sendCode("contact", contact);
  await client.setContact(PASSWORD, server.lastCode(contact));
  return contact;
}

// A stand-in for the service, for what the real one would never do.
import { CHEAPEST, device, envelope } from "./devices.js";

export const BASE = "https://auth.example.com/prod";
export const SESSION = {
  userId: "u",
  sessionId: "s",
  token: "t",
  refreshToken: "r",
  expiresAt: 2 ** 33,
};
export const SIGNED = { scheme: "signed-time", salt: "00".repeat(16), kdf: CHEAPEST };
export const HMAC = { scheme: "hmac-time", salt: "00".repeat(20), utcOffset: "+00:00" };

/** A client of a server that gives this salt and accepts everything. */
export function offered(salt, app = "app", options = {}) {
  const fetch = async ({ url }) => envelope(0, url.endsWith("/getSalt") ? salt : SESSION);
  return device(BASE, app, { fetch, ...options });
}

export const lastBody = (client, route) =>
  JSON.parse(client.sent.findLast((sent) => !route || sent.route === route).text);

/** Waits for what a call has started and not awaited. */
export async function until(condition) {
  for (let waited = 0; !condition(); waited += 5) {
    if (waited > 20_000) throw new Error(`Never true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

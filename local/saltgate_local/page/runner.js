/** @typedef {{ bundleId: string, scheme: import("../../../page/client/saltgate.js").SchemeName }} App */
/** @typedef {{ to: string, text: string }} Message */
/** @typedef {{ apps: { apps: [App, ...App[]] }, outbox: { messages: Message[] } }} Replies */

/**
 * Asks one of the routes that only `saltgate serve` has.
 * @template {keyof Replies} Route
 * @param {Route} route
 * @returns {Promise<Replies[Route]>}
 */
export async function fromRunner(route) {
  const response = await fetch(`/local/${route}`);
  if (!response.ok) throw new Error(`/local/${route} answered ${String(response.status)}.`);
  /** @type {unknown} */
  const reply = await response.json();
  return /** @type {Replies[Route]} */ (reply);
}

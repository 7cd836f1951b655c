/** @typedef {Awaited<ReturnType<typeof readOverview>>} Overview */

/**
 * All that the lists of an account show.
 * @param {import("../shell.js").Page} page
 * @param {import("../client/saltgate.js").Profile} me
 * @param {import("../shell.js").Next} reload shows the same screen again, after a change
 */
export async function readOverview(page, me, reload) {
  const { client } = page;
  const [devices, sessions, factors] = await Promise.all([
    client.devices(),
    client.sessions(),
    client.factors(),
  ]);
  const asker = { account: me.account, hasPasskey: factors.some(({ type }) => type === "passkey") };
  return { page, me, asker, devices, sessions, factors, reload };
}

/**
 * All that the lists of an account show.
 * @param {Page} page
 * @param {Profile} me
 * @param {Next} reload shows the same screen again, after a change
 */
export async function readOverview(page, me, reload) {
  const { client } = page;
  const [devices, sessions, factors] = await Promise.all([
    client.devices(),
    client.sessions(),
    page.factors(),
  ]);
  return { page, me, devices, sessions, factors, reload };
}

/**
 * Whether a code can be sent to the account.
 * @param {Page} page
 * @param {Profile} me
 */
export function canReach({ app }, { contact }) {
  return contact !== null && app.channels.includes(contact.includes("@") ? "email" : "sms");
}

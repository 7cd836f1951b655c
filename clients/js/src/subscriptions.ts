import type { User } from "./results.js";
import { watch } from "./storage/changes.js";
import type { Vault } from "./storage/vault.js";

/** Reports the stored session, and then each other one that takes its place, in order. */
export function subscribe(vault: Vault, listener: (user: User | null) => void): () => void {
  let reported: string | null | undefined;
  let subscribed = true;
  let queue: Promise<unknown> = Promise.resolve();

  async function report(): Promise<void> {
    // Storage that cannot be read holds no session that could be used.
    const held = (await vault.read().catch(() => undefined))?.grant;
    const user = held ? { userId: held.userId, sessionId: held.sessionId } : null;
    if (!subscribed || (user?.sessionId ?? null) === reported) return;
    reported = user?.sessionId ?? null;
    // What a listener throws is reported as uncaught, like an event listener's, and stops nothing.
    queueMicrotask(() => {
      if (subscribed) listener(user);
    });
  }

  const changed = () => {
    queue = queue.then(report);
  };
  const unwatch = watch(vault.scope, changed);
  changed();
  return () => {
    subscribed = false;
    unwatch();
  };
}

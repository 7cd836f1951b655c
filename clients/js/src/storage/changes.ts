// Tells this page, and the origin's other tabs, that a scope's session has changed. No message
// holds anything but the scope: listeners read the storage.

const CHANNEL = "saltgate";
const listeners = new Set<(scope: unknown) => void>();

// In Node an open channel would keep the process alive, and there are no tabs to tell.
const hasTabs = () => "indexedDB" in globalThis && "BroadcastChannel" in globalThis;

export function announce(scope: string): void {
  if (hasTabs()) {
    const channel = new BroadcastChannel(CHANNEL);
    channel.postMessage(scope);
    channel.close();
  }
  for (const listener of listeners) listener(scope);
}

/** Calls `changed` at least once after each change, until the returned function is called. */
export function watch(scope: string, changed: () => void): () => void {
  const listener = (announced: unknown) => {
    if (announced === scope) changed();
  };
  const channel = hasTabs() ? new BroadcastChannel(CHANNEL) : undefined;
  channel?.addEventListener("message", ({ data }) => {
    listener(data);
  });
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    channel?.close();
  };
}

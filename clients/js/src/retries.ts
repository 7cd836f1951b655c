import type { Clock } from "./clock.js";
import { Unavailable, WrongCode } from "./errors.js";

const PAUSE_SECONDS = [0.2, 0.5, 1];

/** What to do when a request's outcome is unknown. */
export class Retries {
  constructor(private readonly clock: Clock) {}

  /** Runs a step until it is answered, telling it whether an earlier try may have worked. */
  async repeat<T>(attempt: (unsure: boolean) => Promise<T>): Promise<T> {
    for (const [tries, pause] of PAUSE_SECONDS.entries()) {
      try {
        return await attempt(tries > 0);
      } catch (error) {
        // A hash that has had its time would only keep the user waiting as long again.
        if (!(error instanceof Unavailable) || error.reason === "hash") throw error;
      }
      await this.clock.sleep(pause);
    }
    return attempt(true);
  }

  /** Sends what works once, where nothing shows whether a try whose reply was lost used it. */
  spend<T>(send: () => Promise<T>): Promise<T> {
    return this.repeat((unsure) => send().catch(unsure ? usedUp : null));
  }

  /** Runs a write that cannot be repeated. `landed` gives its result if it took effect. */
  writeOnce<T>(write: () => Promise<T>, landed: () => Promise<T | false>): Promise<T> {
    return this.repeat(async (unsure) => {
      if (!unsure) return write();
      const earlier = await landed();
      if (earlier !== false) return earlier;
      try {
        return await write();
      } catch (error) {
        // A slow first write can land after the look above, and cause this refusal.
        const late = error instanceof Unavailable ? false : await landed();
        if (late === false) throw error;
        return late;
      }
    });
  }
}

/** For `catch` on a second try: a refusal no longer shows that the user got it wrong. */
export function usedUp(error: unknown): never {
  if (!(error instanceof WrongCode)) throw error;
  const message = "It is wrong, or a request whose reply was lost used it up: start again.";
  throw new WrongCode(message, { rc: error.rc, reason: "replyLost" });
}

/** For `catch`: gives `value` in place of these kinds of error, and lets any other through. */
export function instead<T>(value: T, ...kinds: (new (...args: never[]) => Error)[]) {
  return (error: unknown): T => {
    if (kinds.some((kind) => error instanceof kind)) return value;
    throw error;
  };
}

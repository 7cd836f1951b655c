/** Time in seconds. Tests pass their own. */
export interface Clock {
  now(): number;
  sleep(seconds: number): Promise<void>;
}

export const systemClock: Clock = {
  now: () => Date.now() / 1000,
  sleep: (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000)),
};

/** The device's clock, corrected by what the server has said about its own. */
export class ServerClock implements Clock {
  readonly #local: Clock;
  #offset = 0;

  constructor(local: Clock) {
    this.#local = local;
  }

  now(): number {
    return Math.floor(this.#local.now() + this.#offset);
  }

  /** The device's own time, for what is stored: the correction is gone after a restart. */
  localNow(): number {
    return this.#local.now();
  }

  sleep(seconds: number): Promise<void> {
    return this.#local.sleep(seconds);
  }

  correct(serverTime: number): void {
    this.#offset = serverTime - this.#local.now();
  }
}

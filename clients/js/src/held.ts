import type { ServerClock } from "./clock.js";
import type { Vault, Waiting } from "./storage/vault.js";

type Value<Name extends keyof Waiting> = Omit<NonNullable<Waiting[Name]>, "until">;

/** What a login or a change needs again after the browser has been away. A new session drops it. */
export class Held {
  constructor(
    private readonly vault: Vault,
    private readonly clock: ServerClock,
  ) {}

  async get<Name extends keyof Waiting>(name: Name): Promise<Value<Name> | undefined> {
    const found = (await this.vault.read()).waiting?.[name];
    return found && this.clock.localNow() < found.until ? found : undefined;
  }

  put<Name extends keyof Waiting>(name: Name, seconds: number, value: Value<Name>): Promise<void> {
    const until = this.clock.localNow() + seconds;
    return this.vault.edit((state) => {
      state.waiting = { ...state.waiting, [name]: { ...value, until } };
    });
  }

  drop(name: keyof Waiting): Promise<void> {
    return this.vault.edit(({ waiting }) => {
      if (waiting) waiting[name] = undefined;
    });
  }
}

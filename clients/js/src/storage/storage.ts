import { newDeviceKey } from "../device-key.js";
import { StorageError } from "../errors.js";

/** The storage works, but what a scope holds is damaged, or another version's. */
export class Unreadable extends StorageError {}

/**
 * Where a client keeps what must outlive it. `scope` stands for one server and app.
 * The text holds tokens, so a storage that lasts must encrypt it.
 */
export interface ClientStorage {
  /** The device's ECDSA P-256 key pair: made on first use, and the same ever after. */
  deviceKey(scope: string): Promise<CryptoKeyPair>;
  read(scope: string): Promise<string | undefined>;
  write(scope: string, text: string): Promise<void>;
  /** Runs `task` while nothing else that shares the storage runs one for this scope. */
  withLock<T>(scope: string, task: () => Promise<T>): Promise<T>;
}

/** Keeps everything in memory: each one is a new device, and is gone with the process or page. */
export class MemoryStorage implements ClientStorage {
  readonly #keys = new Map<string, Promise<CryptoKeyPair>>();
  readonly #texts = new Map<string, string>();
  readonly #queues = new Map<string, Promise<unknown>>();

  deviceKey(scope: string): Promise<CryptoKeyPair> {
    const keys = this.#keys.get(scope) ?? newDeviceKey();
    this.#keys.set(scope, keys);
    return keys;
  }

  read(scope: string): Promise<string | undefined> {
    return Promise.resolve(this.#texts.get(scope));
  }

  write(scope: string, text: string): Promise<void> {
    this.#texts.set(scope, text);
    return Promise.resolve();
  }

  withLock<T>(scope: string, task: () => Promise<T>): Promise<T> {
    const result = (this.#queues.get(scope) ?? Promise.resolve()).then(task);
    this.#queues.set(scope, Promise.allSettled([result]));
    return result;
  }
}

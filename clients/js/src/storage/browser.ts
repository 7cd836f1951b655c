import { createStore, get, update } from "idb-keyval";
import { utf8 } from "../bytes.js";
import { newDeviceKey } from "../device-key.js";
import { SaltgateError, StorageError } from "../errors.js";
import { requireFeature } from "../features.js";
import { isFields } from "../fields.js";
import { Unreadable, type ClientStorage } from "./storage.js";

const FORMAT = 1;

interface Entry {
  format: number;
  deviceKey: CryptoKeyPair;
  sealingKey: CryptoKey;
  sealed?: { iv: Uint8Array<ArrayBuffer>; data: ArrayBuffer };
}

/** IndexedDB, with two keys that scripts can use but not read: one signs, the other encrypts. */
export class BrowserStorage implements ClientStorage {
  readonly #store = createStore("saltgate", "clients");

  deviceKey(scope: string): Promise<CryptoKeyPair> {
    return explained(async () => (await this.#entry(scope)).deviceKey);
  }

  read(scope: string): Promise<string | undefined> {
    return explained(async () => {
      const { sealingKey, sealed } = await this.#entry(scope);
      if (!sealed) return undefined;
      try {
        const plain = await crypto.subtle.decrypt(
          aesGcm(sealed.iv, scope),
          sealingKey,
          sealed.data,
        );
        return new TextDecoder().decode(plain);
      } catch (cause) {
        throw new Unreadable("The stored login is damaged.", { cause });
      }
    });
  }

  write(scope: string, text: string): Promise<void> {
    return explained(async () => {
      const entry = await this.#entry(scope);
      const iv = crypto.getRandomValues(new Uint8Array(12));
      const data = await crypto.subtle.encrypt(aesGcm(iv, scope), entry.sealingKey, utf8(text));
      await update<Entry>(scope, () => ({ ...entry, sealed: { iv, data } }), this.#store);
    });
  }

  async withLock<T>(scope: string, task: () => Promise<T>): Promise<T> {
    requireFeature(navigator.locks, "Web Locks");
    return await navigator.locks.request(`saltgate ${scope}`, task);
  }

  async #entry(scope: string): Promise<Entry> {
    // Without the lock, two tabs that refresh together could end their session.
    requireFeature(navigator.locks, "Web Locks");
    const entry = await get<unknown>(scope, this.#store);
    if (entry === undefined) {
      const made = await newEntry();
      // Two tabs may both get here. The update is one transaction, so the first one's keys stay.
      await update<Entry>(scope, (first) => first ?? made, this.#store);
      return this.#entry(scope);
    }
    if (!isEntry(entry)) {
      throw new Unreadable("The stored login is in a format that this version cannot read.");
    }
    return entry;
  }
}

/** A copy of the database, such as Playwright's, has empty objects where the keys were. */
function isEntry(entry: unknown): entry is Entry {
  if (!(isFields(entry) && entry.format === FORMAT && isFields(entry.deviceKey))) return false;
  const keys = [entry.sealingKey, entry.deviceKey.privateKey, entry.deviceKey.publicKey];
  return keys.every((key) => key instanceof CryptoKey);
}

async function newEntry(): Promise<Entry> {
  const algorithm = { name: "AES-GCM", length: 256 };
  const sealingKey = await crypto.subtle.generateKey(algorithm, false, ["encrypt", "decrypt"]);
  return { format: FORMAT, deviceKey: await newDeviceKey(), sealingKey };
}

function aesGcm(iv: Uint8Array<ArrayBuffer>, scope: string): AesGcmParams {
  return { name: "AES-GCM", iv, additionalData: utf8(scope) };
}

async function explained<T>(task: () => Promise<T>): Promise<T> {
  try {
    return await task();
  } catch (cause) {
    if (cause instanceof SaltgateError) throw cause;
    throw new StorageError("The browser's storage is blocked, full or damaged.", { cause });
  }
}

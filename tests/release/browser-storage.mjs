// Runs the client on its BrowserStorage, with IndexedDB kept in a file.
// "record" fills the file, and "open" goes on from it. Each prints what the service answered.
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundle } from "../../clients/js/scripts/build.js";

const [step, file, server, now] = process.argv.slice(2);
const [URL_, PASSWORD] = ["http://127.0.0.1", "tiny owls read maps"];
const { subtle } = crypto;

async function converted(value, convert) {
  const leaf = await convert(value);
  if (leaf !== undefined || typeof value !== "object" || !value) return leaf ?? value;
  const entry = async ([key, inner]) => [key, await converted(inner, convert)];
  return Object.fromEntries(await Promise.all(Object.entries(value).map(entry)));
}

async function toFile(value) {
  if (value instanceof CryptoKey) {
    const { algorithm, usages } = value;
    return { jwk: await subtle.exportKey("jwk", value), algorithm, usages };
  }
  if (value instanceof Uint8Array) return { bytes: Buffer.from(value).toString("base64") };
  if (value instanceof ArrayBuffer) return { buffer: Buffer.from(value).toString("base64") };
}

function fromFile(value) {
  const bytes = (text) => new Uint8Array(Buffer.from(text, "base64"));
  if (value?.jwk) {
    return subtle.importKey("jwk", value.jwk, value.algorithm, !value.jwk.d, value.usages);
  }
  if (value?.bytes) return bytes(value.bytes);
  if (value?.buffer) return bytes(value.buffer).buffer;
}

function request(result) {
  const made = { result };
  setTimeout(() => made.onsuccess?.());
  return made;
}

const items = step === "open" ? await converted(JSON.parse(await readFile(file)), fromFile) : {};
const objectStore = (place, transaction) => ({
  transaction,
  get: (key) => request(items[`${place} ${key}`]),
  put(value, key) {
    items[`${place} ${key}`] = value;
    setTimeout(() => transaction.oncomplete?.());
  },
});
globalThis.indexedDB = {
  open: (name) =>
    request({ transaction: () => ({ objectStore: (one) => objectStore(`${name} ${one}`, {}) }) }),
};
const locks = { request: (_, task) => task() };
Object.defineProperty(globalThis, "navigator", { value: { locks } });
// The client makes keys that cannot be read, and the file needs them.
const generateKey = subtle.generateKey.bind(subtle);
subtle.generateKey = (algorithm, _, usages) => generateKey(algorithm, true, usages);

const built = await mkdtemp(join(tmpdir(), "saltgate-"));
try {
  const files = { ...(await bundle({ minify: false })), "package.json": '{"type": "module"}' };
  for (const [name, text] of Object.entries(files)) await writeFile(join(built, name), text);
  const { Client, BrowserStorage } = await import(join(built, "saltgate.js"));
  const client = new Client(URL_, "demo", {
    storage: new BrowserStorage(),
    cost: { memoryKib: 19_456, iterations: 2 },
    clock: { now: () => Number(now), sleep: async () => {} },
    fetch: (url, init) => fetch(String(url).replace(URL_, server), init),
  });
  if (step === "record") {
    await client.register("javascript", PASSWORD);
    await client.login("javascript", PASSWORD);
    await client.setDeviceLock(PASSWORD, true);
    await writeFile(file, `${JSON.stringify(await converted(items, toFile), null, 1)}\n`);
  }
  const { userId, sessionId } = await client.me();
  if (step === "open") {
    await client.refresh();
    await client.login("javascript", PASSWORD); // The lock lets only this device's key in.
  }
  console.log(JSON.stringify({ userId, sessionId }));
} finally {
  await rm(built, { recursive: true });
}
process.exit();

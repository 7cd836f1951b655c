// Argon2's reference code, compiled with SIMD. A browser runs this file as a worker.
//
// The package's own wrapper gives the password's length in UTF-16 units, which cuts off the end
// of any password outside ASCII. So this calls the C interface of its WebAssembly file.
import wasm from "@phi-ag/argon2/argon2.wasm";
import { toHex, utf8 } from "../bytes.js";
import { serve } from "./jobs.js";

interface Argon2 {
  memory: WebAssembly.Memory;
  _initialize(): void;
  malloc(size: number): number;
  free(address: number): void;
  argon2_hash(...args: number[]): number;
}

const [LANES, HASH_BYTES, ARGON2ID, VERSION] = [1, 32, 2, 0x13];

/** Only a warm-up leaves an instance behind: one that has seen a password is never kept. */
let warm: Argon2 | undefined;

export const url = import.meta.url;

export const run = serve(async (job) => {
  if (job.hash === "md5") throw new Error("This worker has no MD5.");
  const taken = warm;
  warm = undefined;
  const argon2 = taken ?? (await instantiate());
  if (job.hash === "argon2id") {
    return argon2id(argon2, utf8(job.password), job.salt, job.memoryKib, job.iterations);
  }
  // The engine optimises code that has run, and the system maps pages when they are first written.
  argon2id(argon2, new Uint8Array(8), new Uint8Array(16), 4096, 2);
  const size = (job.memoryKib + 64) * 1024;
  const address = allocate(argon2, size);
  new Uint8Array(argon2.memory.buffer, address, size).fill(0);
  argon2.free(address);
  warm = argon2;
  return "";
});

async function instantiate(): Promise<Argon2> {
  const argon2 = (await WebAssembly.instantiate(wasm)).instance.exports as unknown as Argon2;
  argon2._initialize();
  return argon2;
}

function allocate(argon2: Argon2, size: number): number {
  const address = argon2.malloc(size);
  if (!address) throw new Error("Out of memory.");
  return address;
}

function argon2id(
  argon2: Argon2,
  password: Uint8Array,
  salt: Uint8Array,
  memoryKib: number,
  iterations: number,
): string {
  const size = HASH_BYTES + salt.length + password.length;
  const hashAt = allocate(argon2, size);
  const [saltAt, passwordAt] = [hashAt + HASH_BYTES, hashAt + HASH_BYTES + salt.length];
  // Growing the memory detaches its old buffer.
  const heap = () => new Uint8Array(argon2.memory.buffer);
  heap().set(salt, saltAt);
  heap().set(password, passwordAt);
  try {
    const buffers = [passwordAt, password.length, saltAt, salt.length, hashAt, HASH_BYTES, 0, 0];
    const status = argon2.argon2_hash(iterations, memoryKib, LANES, ...buffers, ARGON2ID, VERSION);
    if (status !== 0) throw new Error(`Argon2 failed with status ${String(status)}.`);
    return toHex(heap().subarray(hashAt, saltAt));
  } finally {
    heap().fill(0, hashAt, hashAt + size);
    argon2.free(hashAt);
  }
}

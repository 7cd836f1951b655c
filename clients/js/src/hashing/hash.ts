import { Unavailable } from "../errors.js";
import { unsupported } from "../features.js";
import type { Job, Outcome } from "./jobs.js";

/** One of the two files that can hash, as a worker and as a module. */
interface Build {
  start(): Worker;
  load(): Promise<{ url: string; run(job: Job): Promise<Outcome> }>;
}

/** `worker` is the one that ran the job, if it succeeded. It is the caller's to end. */
interface Attempt {
  outcome: Outcome;
  worker?: Worker;
}

type Stop = AbortSignal | undefined;

// Bundlers find a worker's file only when it is named in exactly this form.
const SIMD: Build = {
  start: () => new Worker(new URL("./argon2-worker.js", import.meta.url), { type: "module" }),
  load: () => import("./argon2-worker.js"),
};
const PORTABLE: Build = {
  start: () => new Worker(new URL("./hashing-worker.js", import.meta.url), { type: "module" }),
  load: () => import("./hashing-worker.js"),
};

const SPARE_MILLISECONDS = 300_000;
const START_MILLISECONDS = 20_000;
// Many times slower than an old phone.
const SLOWEST_KIB_PER_MILLISECOND = 20;

/** A worker that was started ahead of its job. */
let spare: Promise<Attempt> | undefined;
let spareTimer: number | undefined;

export const hasWorkers = () => typeof Worker !== "undefined";

/** Readies a worker for the next Argon2id. An unused one gives its memory back in time. */
export function warmUp(memoryKib: number): void {
  if (spare || !hasWorkers()) return;
  spare = firstThatWorks({ hash: "warm-up", memoryKib }, AbortSignal.timeout(START_MILLISECONDS));
  spareTimer = setTimeout(() => {
    void takeSpare().then((worker) => worker?.terminate());
  }, SPARE_MILLISECONDS);
}

/** False where a policy blocks workers, and a hash would freeze the page. */
export async function hasSpare(): Promise<boolean> {
  return (await spare)?.worker !== undefined;
}

async function takeSpare(): Promise<Worker | undefined> {
  const started = spare;
  spare = undefined;
  clearTimeout(spareTimer);
  return (await started)?.worker;
}

/** Returns the hash in hex, computed off the page's thread wherever there is a page. */
export async function hash(job: Job, unwanted?: AbortSignal): Promise<string> {
  const work = job.hash === "argon2id" ? job.memoryKib * job.iterations : 0;
  const late = new AbortController();
  let timer: number | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => {
        const message = "This device did not finish hashing the password: try again, or reload.";
        reject(new Unavailable(message, { reason: "hash" }));
        late.abort();
      },
      START_MILLISECONDS + work / SLOWEST_KIB_PER_MILLISECOND,
    );
  });
  try {
    return await Promise.race([deadline, compute(job, late.signal, unwanted)]);
  } finally {
    clearTimeout(timer);
  }
}

async function compute(job: Job, late: AbortSignal, unwanted?: AbortSignal): Promise<string> {
  unwanted?.throwIfAborted();
  const early = job.hash === "argon2id" ? await inSpare(job, late, unwanted) : undefined;
  if (!early) unwanted?.throwIfAborted();
  const { outcome, worker } = early ?? (await firstThatWorks(job, late));
  // Ending the worker is the only way to give WebAssembly's memory back.
  worker?.terminate();
  if ("hex" in outcome) return outcome.hex;
  if (typeof WebAssembly === "undefined") throw unsupported("WebAssembly");
  throw new Unavailable(`This device could not hash the password: ${outcome.failure}`);
}

async function inSpare(job: Job, ...stops: Stop[]): Promise<Attempt | undefined> {
  const worker = await takeSpare();
  const attempt = worker && (await inWorker(() => worker, job, ...stops));
  return attempt?.worker && attempt;
}

/** An engine without SIMD refuses to compile the first build. */
async function firstThatWorks(job: Job, late: AbortSignal): Promise<Attempt> {
  const fast = job.hash === "md5" ? undefined : await inBuild(SIMD, job, late);
  return fast && "hex" in fast.outcome ? fast : inBuild(PORTABLE, job, late);
}

async function inBuild(build: Build, job: Job, late: AbortSignal): Promise<Attempt> {
  try {
    late.throwIfAborted();
    const direct = hasWorkers() && (await inWorker(() => build.start(), job, late));
    if (direct) return direct;
    late.throwIfAborted();
    // Vite's dev server moves this file away from its workers, but it does follow an import.
    const module = await build.load();
    const ownFile = hasWorkers() && module.url !== import.meta.url;
    const moved =
      ownFile && (await inWorker(() => new Worker(module.url, { type: "module" }), job, late));
    if (moved) return moved;
    late.throwIfAborted();
    return { outcome: job.hash === "warm-up" ? { hex: "" } : await module.run(job) };
  } catch {
    return { outcome: { failure: "its worker did not load. Check the network and worker-src." } };
  }
}

/** Gives nothing if the worker does not load, or is stopped. */
async function inWorker(
  start: () => Worker,
  job: Job,
  ...stops: Stop[]
): Promise<Attempt | undefined> {
  let worker: Worker;
  try {
    worker = start();
  } catch {
    return undefined;
  }
  const outcome = await new Promise<Outcome | undefined>((resolve) => {
    worker.onmessage = (event: MessageEvent<Outcome>) => {
      resolve(event.data);
    };
    const giveUp = () => {
      resolve(undefined);
    };
    worker.onerror = giveUp;
    for (const stop of stops) stop?.addEventListener("abort", giveUp);
    if (stops.some((stop) => stop?.aborted)) giveUp();
    worker.postMessage(job);
  });
  if (outcome && "hex" in outcome) return { outcome, worker };
  worker.terminate();
  return outcome && { outcome };
}

/** "warm-up" readies a worker for an Argon2id of that size. */
export type Job =
  | { hash: "md5"; text: string }
  | { hash: "argon2id"; password: string; salt: Uint8Array; memoryKib: number; iterations: number }
  | { hash: "warm-up"; memoryKib: number };

export type Outcome = { hex: string } | { failure: string };

/** Makes a worker of the calling module where it runs as one, and gives its way to run a job. */
export function serve(compute: (job: Job) => Promise<string>): (job: Job) => Promise<Outcome> {
  const run = (job: Job) =>
    compute(job).then(
      (hex) => ({ hex }),
      (error: unknown) => ({ failure: String(error) }),
    );
  if ("DedicatedWorkerGlobalScope" in globalThis) {
    addEventListener("message", (event: MessageEvent<Job>) => {
      void run(event.data).then((outcome) => {
        postMessage(outcome);
      });
    });
  }
  return run;
}

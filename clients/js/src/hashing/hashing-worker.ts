// MD5, and Argon2id for engines without SIMD. A browser runs this file as a worker.
import { argon2id, md5 } from "hash-wasm";
import { serve } from "./jobs.js";

export const url = import.meta.url;

export const run = serve(async (job) => {
  if (job.hash === "warm-up") return "";
  if (job.hash === "md5") return md5(job.text);
  const { password, salt, iterations, memoryKib: memorySize } = job;
  return argon2id({ password, salt, iterations, memorySize, parallelism: 1, hashLength: 32 });
});

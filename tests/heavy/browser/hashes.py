"""Scripts that note, in `hashed`, each password that a page gives to a worker."""

COUNT_HASHES = """{
  globalThis.hashed = [];
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (job) {
    if (job.hash === "argon2id") hashed.push(job.password);
    post.call(this, job);
  };
}"""
UNTIL_HASHING = """
  for (let tries = 0; !hashed.length && tries < 500; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
"""

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { env } from "node:process";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

const IN_VENV = fileURLToPath(new URL("../../../../.venv/bin/saltgate", import.meta.url));
const PARAMETERS = ["AddressLimit=10000", "HmacUtcOffset=-03:30"];
const REQUEST_LINE = / \d{3} \d+ ms$/;
const NO_AWS = {
  AWS_ACCESS_KEY_ID: "testing",
  AWS_SECRET_ACCESS_KEY: "testing",
  AWS_EC2_METADATA_DISABLED: "true",
};

/** Runs the real `saltgate serve` until the test file ends. */
export async function serve(settings, secrets = {}) {
  const data = mkdtempSync(join(tmpdir(), "saltgate-js-"));
  const args = ["serve", "--port", "0", "--data", data];
  if (settings) {
    writeFileSync(join(data, "saltgate.toml"), settings);
    args.push("--config", join(data, "saltgate.toml"));
  }
  const child = spawn(
    existsSync(IN_VENV) ? IN_VENV : "saltgate",
    [...args, ...PARAMETERS.flatMap((parameter) => ["--parameter", parameter])],
    { env: { ...env, ...NO_AWS, ...secrets }, stdio: ["ignore", "pipe", "pipe"] },
  );
  createInterface(child.stderr).on("line", (line) => {
    if (!REQUEST_LINE.test(line)) console.error(line);
  });
  const closed = once(child, "close");
  after(async () => {
    child.kill();
    await closed;
    rmSync(data, { recursive: true });
  });
  const url = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => {
      const found = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
      if (found) resolve(found[0]);
    });
    closed.then(() => reject(new Error("saltgate serve ended before it was ready.")), reject);
  });

  function texts(contact) {
    const lines = readFileSync(join(data, "outbox.jsonl"), "utf8").trim().split("\n");
    const messages = lines.map((line) => JSON.parse(line)).filter(({ to }) => to === contact);
    return messages.map(({ text }) => text);
  }
  const lastCode = (contact) =>
    texts(contact)
      .flatMap((text) => text.match(/\b\d{6,}\b/) ?? [])
      .at(-1);
  return { url, texts, lastCode };
}

// What is shipped: the npm package and its manual.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execPath } from "node:process";
import { test } from "node:test";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import * as saltgate from "saltgate";
import { bundle, ROOT } from "../scripts/build.js";
import { serve } from "./support/server.js";

const run = promisify(execFile);
const manual = await readFile(join(ROOT, "../../docs/javascript-client.md"), "utf8");
const ASK_FOR_CODE = `async function askForCode() {
  const { messages } = await (await fetch(url + "/local/outbox")).json();
  return messages.at(-1).text.match(/\\b\\d{6,}\\b/)[0];
}
`;

test("the login path is at most 40 KB gzipped, worker and WebAssembly included", async (t) => {
  const { outputFiles } = await build({
    stdin: { contents: 'export { Client } from "./dist/saltgate.js";', resolveDir: ROOT },
    external: ["./*-worker.js", "./common-passwords.js", "./sealing.js", "./extras.js"],
    bundle: true,
    format: "esm",
    minify: true,
    write: false,
  });
  const files = { ...(await bundle({ minify: true })), Client: outputFiles[0].text };
  const sizes = Object.fromEntries(
    Object.entries(files).map(([name, text]) => [name, gzipSync(text).length]),
  );
  t.diagnostic(JSON.stringify(sizes));
  assert.ok(sizes.Client + sizes["argon2-worker.js"] <= 40_000);
  assert.doesNotMatch(files.Client, /introspect/, "a page should not carry the Verifier");
});

test("the manual names every export and method", async () => {
  const reference = await readFile(join(ROOT, "../../docs/reference/clients.md"), "utf8");
  const pages = manual + reference.split("## JavaScript")[1];
  const methods = Object.getOwnPropertyNames(saltgate.Client.prototype).slice(1);
  for (const name of [...Object.keys(saltgate), ...methods]) {
    assert.match(pages, new RegExp(`\`(new )?${name}[\`(]`));
  }
});

test("the lock file names no registry or sponsor", async () => {
  assert.doesNotMatch(
    await readFile(join(ROOT, "package-lock.json"), "utf8"),
    /"resolved"|"funding"/,
  );
});

test("the packed package runs the manual's examples in an empty project, with types", async (t) => {
  const [server, project] = [await serve(), await mkdtemp(join(tmpdir(), "saltgate-app-"))];
  t.after(() => rm(project, { recursive: true }));
  const inProject = { cwd: project };
  await run("npm", ["pack", "--pack-destination", project], { cwd: ROOT });
  const [tarball] = await readdir(project);
  await writeFile(join(project, "package.json"), '{ "type": "module" }');
  await run("npm", ["install", "--offline", "--no-audit", `./${tarball}`], inProject);

  const blocks = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  const example = blocks.join("\n").replace("http://127.0.0.1:8080", server.url);
  await writeFile(join(project, "app.js"), example + ASK_FOR_CODE);
  assert.equal((await run(execPath, ["app.js"], inProject)).stdout, "joy\n200\ntrue\n10\n");

  const misuse = "// @ts-expect-error\nawait client.login(13800138000, '');\n";
  await writeFile(join(project, "typed.ts"), example + ASK_FOR_CODE + misuse);
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  await run(execPath, [tsc, "--noEmit", "--strict", "--module", "nodenext", "typed.ts"], inProject);
});

// Bundles the client into dist/. The page's build takes its copy from `bundle`.
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { argv } from "node:process";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

// Every package whose code or data is in the bundles, with the files that hold its notices.
const NOTICES = {
  jose: ["LICENSE.md"],
  "@phi-ag/argon2": ["LICENSE"],
  "hash-wasm": ["LICENSE"],
  // Its own file only points to the Apache License, whose text has to come along.
  "idb-keyval": ["LICENCE", "../typescript/LICENSE.txt"],
  "@zxcvbn-ts/language-common": ["NOTICE.md", "THIRD_PARTY_LICENSES.md"],
};

// What these two have in common goes into shared.js, so that each class exists once.
const TOGETHER = { saltgate: "src/index.ts", extras: "src/extras.ts" };
const ALONE = {
  "argon2-worker": "src/hashing/argon2-worker.ts",
  "hashing-worker": "src/hashing/hashing-worker.ts",
  "common-passwords": "src/common-passwords.ts",
  sealing: "src/sealing.ts",
};

/** Returns the bundle's files by name. */
export async function bundle({ minify }) {
  const options = {
    absWorkingDir: ROOT,
    loader: { ".wasm": "binary" },
    external: [
      "./argon2-worker.js",
      "./hashing-worker.js",
      "./common-passwords.js",
      "./sealing.js",
    ],
    bundle: true,
    format: "esm",
    target: "es2022",
    minify,
    legalComments: "none",
    banner: { js: "/*! Built from saltgate's clients/js. Licences: NOTICES.txt */" },
    outdir: "out",
    write: false,
    metafile: true,
  };
  const builds = await Promise.all([
    build({ ...options, entryPoints: TOGETHER, splitting: true, chunkNames: "shared" }),
    build({ ...options, entryPoints: ALONE }),
  ]);
  const outputs = builds.flatMap(({ outputFiles }) => outputFiles);
  const files = outputs.map(({ path, text }) => [path.split(/[\\/]/).pop(), text]);
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  return { ...Object.fromEntries(files), "NOTICES.txt": await notices(inputs) };
}

async function notices(inputs) {
  const packages = inputs.flatMap(
    (path) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [],
  );
  const parts = ["saltgate", await read("../../LICENSE")];
  for (const name of [...new Set(packages)].sort()) {
    if (!NOTICES[name]) throw new Error(`${name} is bundled: add its licence to NOTICES.`);
    const { version, license } = JSON.parse(await read(`node_modules/${name}/package.json`));
    parts.push("=".repeat(80), `${name} ${version} (${license})`);
    for (const file of NOTICES[name]) parts.push(await read(`node_modules/${name}/${file}`));
  }
  return `${parts.join("\n\n")}\n`;
}

async function read(path) {
  return (await readFile(join(ROOT, path), "utf8")).replaceAll("\r\n", "\n").trimEnd();
}

async function replaceFolder(folder, files) {
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder);
  for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
}

if (argv[1] === fileURLToPath(import.meta.url)) {
  await replaceFolder(join(ROOT, "dist"), await bundle({ minify: false }));
}

// Rebuilds the three folders of built files that are checked in. With --check it only compares.
import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, readlink, rm, symlink, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { bundle, ROOT as CLIENT } from "../clients/js/scripts/build.js";
import { consoleBuild } from "../console/build.mjs";

const PROJECT = fileURLToPath(new URL("..", import.meta.url));
const HOSTED = "layers/auth/saltgate_auth/page/built";
const MODULES = join(CLIENT, "node_modules");
const tool = createRequire(join(CLIENT, "package.json"));
const [{ build, transform }, { rollup }] = [tool("esbuild"), tool("rollup")];
// The client's other files are served as they are.
const REBUNDLED = /^(saltgate|shared|extras|languages)\.|\.ts$/;
const OUTPUT = { format: "esm", target: "es2022", charset: "utf8", minify: true };

/** A folder's catalogues by language. English stands in for a word that one lacks. */
async function catalogues(folder) {
  const read = async (name) => JSON.parse(await readFile(join(PROJECT, folder, name), "utf8"));
  const found = {};
  for (const name of (await readdir(join(PROJECT, folder))).sort()) {
    if (!name.endsWith(".json")) continue;
    const own = await read(name);
    const lacks = ([key]) => !(key.replace(/_\w+$/, "_other") in own);
    const english = Object.entries(await read("en.json")).filter(lacks);
    found[basename(name, ".json")] = { ...Object.fromEntries(english), ...own };
  }
  return found;
}

/** The client and the QR library, so that a copy of page/ runs with no build step. */
async function libraries(words) {
  const names = Object.fromEntries(words.map(([tag, { languageName }]) => [tag, languageName]));
  const client = await bundle({ minify: true });
  const qr = { contents: 'export { encode } from "uqr";', resolveDir: CLIENT };
  const notices = [client["NOTICES.txt"]];
  for (const name of ["uqr", "preact"]) {
    notices.push(`${name} (MIT)\n\n${await readFile(join(MODULES, name, "LICENSE"), "utf8")}`);
  }
  return {
    ...client,
    ...(await bundled({ stdin: qr, outfile: "qr.js" })),
    "NOTICES.txt": notices.join(`\n${"=".repeat(80)}\n\n`),
    "languages.js": `/** @type {Record<string, string>} */\nexport const LANGUAGES = ${JSON.stringify(names)};\n`,
    // These let tsc check the page against the libraries' own types.
    "saltgate.d.ts": 'export * from "../../clients/js/src/index.js";\n',
    "qr.d.ts": 'export { encode } from "../../clients/js/node_modules/uqr/dist/index.mjs";\n',
  };
}

/** Rollup leaves what views share in the first script, where esbuild would add requests. */
async function scripts(client) {
  const plugin = {
    resolveId(path, from) {
      if (path.endsWith("/qr.js")) return { id: "./qr.js", external: true };
      return path.includes("/client/") || from in client ? basename(path) : null;
    },
    resolveDynamicImport: (path, from) =>
      from in client && !REBUNDLED.test(basename(path)) ? { id: path, external: true } : null,
    load: (path) => client[path],
    // A view names the first script by its hash, so that script has to look the view's name up.
    transform: (code, path) =>
      path.endsWith("config.js") ? `${code}\nglobalThis.locate = locate;` : null,
  };
  const input = { page: join(PROJECT, "page/hosted/start.js") };
  const graph = await rollup({
    input,
    plugins: [plugin],
    preserveEntrySignatures: false,
    makeAbsoluteExternalsRelative: false,
  });
  const { output } = await graph.generate({ chunkFileNames: "[name].js" });
  const banner = "/*! Built from saltgate's page. Licences: ./NOTICES.txt */";
  const files = {};
  for (const { fileName, code } of output) {
    const located = code.replace(/import\('\.\/([\w.-]+)'\)/g, (same, name) =>
      name in client && !REBUNDLED.test(name) ? same : `import(locate("${name}"))`,
    );
    files[fileName] = (await transform(located, { ...OUTPUT, legalComments: "none", banner })).code;
  }
  return files;
}

/** What the function `page` serves: a script, a style sheet, words, the rest on demand, and the console. */
async function hosted(client, words) {
  const onDemand = Object.entries(client).filter(([name]) => !REBUNDLED.test(name));
  return withHashedNames({
    ...Object.fromEntries(onDemand),
    ...Object.fromEntries(words.map(([tag, all]) => [`${tag}.json`, JSON.stringify(all)])),
    ...(await scripts(client)),
    ...(await bundled({ entryPoints: ["page/hosted/start.css"], outfile: "page.css" })),
    ...(await bundled(consoleBuild(client, (name) => REBUNDLED.test(name), MODULES))),
    "icon.svg": await readFile(join(PROJECT, "page/icon.svg"), "utf8"),
  });
}

async function sidePanel(folder = "local/saltgate_local/page") {
  const entryPoints = ["start.js", "panel.css"].map((name) => ({
    in: `${folder}/${name}`,
    out: "panel",
  }));
  const define = { CATALOGUES: JSON.stringify(await catalogues(`${folder}/words`)) };
  return bundled({ entryPoints, outdir: "out", define });
}

async function bundled(options) {
  const { outputFiles } = await build({
    absWorkingDir: PROJECT,
    bundle: true,
    ...OUTPUT,
    legalComments: "none",
    write: false,
    ...options,
  });
  return Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text]));
}

/** A file is named after its own content and that of each file that it loads as `./name`. */
function withHashedNames(files) {
  const loadedBy = (name) =>
    Object.keys(files).filter(
      (other) =>
        other !== name && typeof files[name] === "string" && files[name].includes(`./${other}`),
    );
  const content = (name) =>
    loadedBy(name).reduce(
      (text, other) => text.replaceAll(`./${other}`, `./${hashedName(other)}`),
      files[name],
    );
  const hashedName = (name) =>
    name.replace(".", `.${createHash("sha256").update(content(name)).digest("hex").slice(0, 12)}.`);
  return Object.fromEntries(Object.keys(files).map((name) => [hashedName(name), content(name)]));
}

/** Files are replaced one by one, so that a running server never finds the folder empty. */
async function update(folder, files, write) {
  if (write) await mkdir(folder, { recursive: true });
  const stale = [];
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    const present = await (content.linkTo ? readlink(path) : readFile(path, "utf8")).catch(
      () => "",
    );
    if (present === (content.linkTo ?? content)) continue;
    stale.push(path);
    if (write) await rm(path, { force: true });
    if (write) await (content.linkTo ? symlink(content.linkTo, path) : writeFile(path, content));
  }
  for (const name of (await readdir(folder)).filter((name) => !(name in files))) {
    stale.push(join(folder, name));
    if (write) await rm(join(folder, name));
  }
  return stale;
}

const words = Object.entries(await catalogues("page/words"));
const client = await libraries(words);
const served = await hosted(client, words);
// What both folders hold is kept once, in the layer, and page/client links to it.
for (const [name, content] of Object.entries(client)) {
  const same = Object.keys(served).find((other) => served[other] === content);
  if (same) client[name] = { linkTo: `../../${HOSTED}/${same}` };
}
const folders = {
  [HOSTED]: served,
  "page/client": client,
  "local/saltgate_local/page/built": await sidePanel(),
};
const checking = process.argv.includes("--check");
for (const [folder, files] of Object.entries(folders)) {
  const stale = await update(join(PROJECT, folder), files, !checking);
  if (checking && stale.length) {
    console.error(`Run \`node page/build.mjs\` and commit. Stale:\n${stale.join("\n")}`);
    process.exitCode = 1;
  }
}

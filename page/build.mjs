// Rebuilds the three folders of built files that are checked in. With --check it only compares.
import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { bundle, ROOT as CLIENT } from "../clients/js/scripts/build.js";

const PROJECT = fileURLToPath(new URL("..", import.meta.url));
const { build } = createRequire(join(CLIENT, "package.json"))("esbuild");

/** The client and the QR library, so that a copy of page/ runs with no build step. */
async function libraries() {
  const client = await bundle({ minify: true });
  const qr = { contents: 'export { encode } from "uqr";', resolveDir: CLIENT };
  const licence = await readFile(join(CLIENT, "node_modules/uqr/LICENSE"), "utf8");
  return {
    ...client,
    ...(await bundled({ stdin: qr, outfile: "qr.js" })),
    "NOTICES.txt": `${client["NOTICES.txt"]}\n${"=".repeat(80)}\n\nuqr (MIT)\n\n${licence}`,
    // These let tsc check the page against the libraries' own types.
    "saltgate.d.ts": 'export * from "../../clients/js/src/index.js";\n',
    "qr.d.ts": 'export { encode } from "../../clients/js/node_modules/uqr/dist/index.mjs";\n',
  };
}

/** What the function `page` serves: one script and one style sheet, and the rest on demand. */
async function hosted(client) {
  const onDemand = Object.entries(client).filter(([name]) => !/^saltgate\.js$|\.ts$/.test(name));
  const fromMemory = {
    name: "client",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^\./ }, ({ path, namespace }) => {
        if (namespace !== "client" && !path.includes("/client/")) return undefined;
        if (basename(path) === "saltgate.js") return { path: "saltgate.js", namespace: "client" };
        return { path: `./${basename(path)}`, external: true };
      });
      onLoad({ filter: /./, namespace: "client" }, () => ({ contents: client["saltgate.js"] }));
    },
  };
  const entryPoints = ["start.js", "start.css"].map((name) => ({
    in: `page/hosted/${name}`,
    out: "page",
  }));
  const banner = { js: "/*! Built from saltgate's page. Licences: ./NOTICES.txt */" };
  return withHashedNames({
    ...Object.fromEntries(onDemand),
    ...(await bundled({ entryPoints, outdir: "out", banner, plugins: [fromMemory] })),
    "icon.svg": await readFile(join(PROJECT, "page/icon.svg"), "utf8"),
  });
}

function sidePanel() {
  const entryPoints = ["start.js", "panel.css"].map((name) => ({
    in: `local/saltgate_local/page/${name}`,
    out: "panel",
  }));
  return bundled({ entryPoints, outdir: "out" });
}

async function bundled(options) {
  const { outputFiles } = await build({
    absWorkingDir: PROJECT,
    bundle: true,
    format: "esm",
    target: "es2022",
    charset: "utf8",
    minify: true,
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
    const present = await readFile(join(folder, name)).catch(() => undefined);
    if (present?.equals(Buffer.from(content))) continue;
    stale.push(join(folder, name));
    if (write) await writeFile(join(folder, name), content);
  }
  for (const name of (await readdir(folder)).filter((name) => !(name in files))) {
    stale.push(join(folder, name));
    if (write) await rm(join(folder, name));
  }
  return stale;
}

const client = await libraries();
const folders = {
  "page/client": client,
  "layers/auth/saltgate_auth/page/built": await hosted(client),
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

// npm runs this after each change to node_modules. It has no setting that leaves sponsors out.
import { readFile, writeFile } from "node:fs/promises";

const path = new URL("../package-lock.json", import.meta.url);
const before = await readFile(path, "utf8");
const lock = JSON.parse(before);
for (const entry of Object.values(lock.packages)) {
  delete entry.resolved;
  delete entry.funding;
}
const after = `${JSON.stringify(lock, null, 2)}\n`;
if (after !== before) await writeFile(path, after);

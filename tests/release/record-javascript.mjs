// Prints a TypeScript program that uses each export of the client with the types that it has now.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const client = new URL("../../clients/js/", import.meta.url);
const ts = createRequire(client)("typescript");
const entry = fileURLToPath(new URL("src/index.ts", client));
const options = { strict: true, target: "es2022", module: "esnext", moduleResolution: "bundler" };
const program = ts.createProgram([entry], ts.convertCompilerOptionsFromJson(options, ".").options);
const checker = program.getTypeChecker();
// Apps make values of these types, so they may gain no required member either.
const ONLY_GIVEN = ["ClientOptions", "Confirmation", "PasswordContext", "VerifierOptions"];
const GIVEN = [...ONLY_GIVEN, "ClientStorage", "Clock", "Cost", "SchemeName"];
const { NoTruncation, InTypeAlias } = ts.TypeFormatFlags;
const text = (type) => checker.typeToString(type, undefined, NoTruncation);
// A call that gave nothing may come to give something, and an error may gain reasons.
const loosened = (line) =>
  line
    .replace("Promise<void>", "Promise<unknown>")
    .replace(/^(  reason\??): .*?( \| undefined)?;/, "$1: string$2;");

function members(type) {
  const ours = (member) => member.declarations[0].getSourceFile().fileName.includes("/js/src/");
  return type.getProperties().filter((member) => ours(member) && !member.name.startsWith("#"));
}

function literal(type, isGiven) {
  if (type.isUnion()) return checker.typeToString(type, undefined, NoTruncation | InTypeAlias);
  const line = (member) => {
    const optional = member.flags & ts.SymbolFlags.Optional ? "?" : "";
    return `  ${member.name}${optional}: ${text(checker.getTypeOfSymbol(member))};\n`;
  };
  return `{\n${members(type)
    .map(line)
    .map(isGiven ? String : loosened)
    .join("")}}`;
}

const [values, types, lines] = [[], [], []];
for (const exported of checker.getExportsOfModule(
  checker.getSymbolAtLocation(program.getSourceFile(entry)),
)) {
  const isAlias = exported.flags & ts.SymbolFlags.Alias;
  const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
  const { name } = exported;
  if (symbol.flags & ts.SymbolFlags.Function) {
    lines.push(`fits<${text(checker.getTypeOfSymbol(symbol))}, typeof ${name}>();`);
    values.push(name);
    continue;
  }
  // It names the ways through a lock, and more may come.
  if (name === "LockMethod") {
    lines.push(`fits<${name}, ${literal(checker.getDeclaredTypeOfSymbol(symbol))}>();`);
    types.push(name);
    continue;
  }
  lines.push(
    `type Released${name} = ${literal(checker.getDeclaredTypeOfSymbol(symbol), GIVEN.includes(name))};`,
  );
  if (GIVEN.includes(name)) lines.push(`fits<${name}, Released${name}>();`);
  if (!ONLY_GIVEN.includes(name)) lines.push(`fits<Released${name}, ${name}>();`);
  else if (name !== "Confirmation") lines.push(`fits<keyof ${name}, keyof Released${name}>();`);
  if (symbol.flags & ts.SymbolFlags.Class) {
    const [signature] = checker.getTypeOfSymbol(symbol).getConstructSignatures();
    const parameters = checker.signatureToString(signature, undefined, NoTruncation);
    lines.push(`fits<new ${parameters.replace(/: \w+$/, "")} => ${name}, typeof ${name}>();`);
    const [base] = checker.getDeclaredTypeOfSymbol(symbol).getBaseTypes();
    if (base) lines.push(`fits<${text(base)}, ${name}>();`);
  }
  (symbol.flags & ts.SymbolFlags.Class ? values : types).push(name);
}
// The types that the signatures name and the client does not export.
const inner = program
  .getSourceFiles()
  .filter((file) => file.fileName.includes("/js/src/"))
  .flatMap((file) => file.statements)
  .filter((one) => ts.isTypeAliasDeclaration(one) || ts.isInterfaceDeclaration(one));
const declared = new Set(types);
const isMissing = ({ name: { text } }) =>
  !declared.has(text) && new RegExp(`\\b${text}\\b`).test(lines.join("\n"));
while (inner.some(isMissing)) {
  const { name } = inner.find(isMissing);
  declared.add(name.text);
  lines.push(`type ${name.text} = ${literal(checker.getTypeAtLocation(name), true)};`);
}
console.log(`// Made by ../record-javascript.mjs from release ${process.argv[2]}. It must still compile.
import { ${values.join(", ")} } from "../../../clients/js/src/index.js";
import type { ${types.join(", ")} } from "../../../clients/js/src/index.js";

declare function fits<Wanted, _Given extends Wanted>(): void;

${lines.join("\n")}`);

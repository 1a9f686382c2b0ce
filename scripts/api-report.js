// Writes api/ENTRY.txt from the built declarations: what each entry exports, and every type that those exports
// lean on. With --check it writes nothing, and fails if a report is out of date.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const entries = Object.entries(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).exports)
  .filter(([, target]) => target.types)
  .map(([key, { types }]) => ({
    name: key === "." ? "pipecmd" : key.slice(2),
    file: join(root, types.default),
  }));
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, types: ["node"] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

/** The top-level statements of this package that declare a symbol. */
const statementsOf = (symbol) =>
  (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter(
      (node) =>
        node.parent && ts.isSourceFile(node.parent) && !program.isSourceFileFromExternalLibrary(node.parent),
    )
    .filter((node) => !program.isSourceFileDefaultLibrary(node.parent));

const print = (symbol) =>
  statementsOf(symbol)
    .map((node) =>
      printer.printNode(ts.EmitHint.Unspecified, node, node.parent).replace(/^(export )?(declare )?/, ""),
    )
    .join("\n");

/** Symbols that an earlier report has shown. The root comes first, so the others do not repeat it. */
const shown = new Set();

function report(file) {
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const own = exported.map(resolve);
  const supporting = [];
  const visit = (node) => {
    const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const symbol = found && resolve(found);
    if (symbol && !shown.has(symbol) && statementsOf(symbol).length) {
      shown.add(symbol);
      supporting.push(symbol);
      statementsOf(symbol).forEach(visit);
    }
    ts.forEachChild(node, visit);
  };
  for (const symbol of own) shown.add(symbol);
  own.flatMap(statementsOf).forEach(visit);

  const listed = (symbols) => symbols.toSorted((a, b) => a.name.localeCompare(b.name, "en")).map(print);
  const names = exported.map(({ name }) => name).sort();
  return [
    "// Written by `npm run api`.",
    `export {\n  ${names.join(",\n  ")},\n};`,
    ...listed(own),
    "// Not exported, but part of the above.",
    ...listed(supporting),
  ].join("\n\n");
}

mkdirSync(join(root, "api"), { recursive: true });
for (const { name, file } of entries) {
  const path = join(root, "api", `${name}.txt`);
  const text = `${report(file)}\n`;
  if (!process.argv.includes("--check")) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    console.error(
      `api/${name}.txt is out of date. Run "npm run api", and see in its diff that no released use breaks.`,
    );
    process.exitCode = 1;
  }
}

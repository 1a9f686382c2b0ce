// ESLint rules for the direction of imports. They count type imports, which the usual cycle rules leave out.
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import ts from "typescript";

/** The relative imports of a source text, each with the file that it names. */
const importsOf = (file, text = readFileSync(file, "utf8")) =>
  ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ pos, target: resolve(dirname(file), fileName.replace(/\.js$/, ".ts")) }));

/** The files through which `from` comes to import `to`, if it does. */
function pathBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from) || !ts.sys.fileExists(from)) return undefined;
  seen.add(from);
  for (const { target } of importsOf(from)) {
    const path = pathBetween(target, to, seen);
    if (path) return [from, ...path];
  }
  return undefined;
}

/** A rule that reports what `faultOf` says about each import. Paths are given from the project's root. */
const importRule = (faultOf) => ({
  meta: { schema: false },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd, options } = context;
      const name = (file) => relative(cwd, file).replaceAll(sep, "/");
      for (const { pos, target } of importsOf(filename, sourceCode.text)) {
        const message = faultOf({ file: filename, target, name, options });
        if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
});

export const rules = {
  "no-cycle": importRule(({ file, target, name }) => {
    const path = pathBetween(target, file);
    return path && `This import closes a cycle: ${[file, ...path].map(name).join(" → ")}.`;
  }),

  /** The options are paths, the lowest layer first. A file belongs to the longest one that it starts with. */
  layers: importRule(({ file, target, name, options: layers }) => {
    const layerOf = (each) =>
      layers.filter((layer) => name(each).startsWith(layer)).sort((a, b) => b.length - a.length)[0];
    const [from, to] = [layerOf(file), layerOf(target)];
    if (!from) return `${name(file)} is in no layer; add its folder to eslint.config.js.`;
    return layers.indexOf(to) > layers.indexOf(from) && `${from} is below ${to}, and cannot import it.`;
  }),

  /** An extension uses the root entry as a third party would. The option lists the other extensions it may use. */
  "extension-boundary": importRule(({ file, target, name, options: [allowed] }) => {
    const extension = name(file).split("/")[2];
    const open = [
      "src/index.ts",
      "src/shared/",
      `src/extensions/${extension}/`,
      ...(allowed[extension] ?? []),
    ];
    return !open.some((path) => name(target).startsWith(path)) && `It may import only ${open.join(", ")}.`;
  }),
};

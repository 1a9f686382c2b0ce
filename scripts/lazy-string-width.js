// string-width is an ES module that builds large Unicode tables as it loads, and a table needs it synchronously.
// So it is bundled, behind a function that evaluates it at the first call.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return `/*! ${name} ${version}\n\n${readFileSync(join(folder, file), "utf8")}*/\n`;
}

/** A Rollup plugin that stands in for `import stringWidth from "string-width"`. */
export async function lazyStringWidth(root) {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: 'let measure; export default (text) => (measure ??= require("string-width").default)(text);',
      resolveDir: root,
    },
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    write: false,
    metafile: true,
    minifyWhitespace: true,
    // A RegExp literal is checked when its file is parsed, which for these is most of the cost.
    supported: { "regexp-set-notation": false, "regexp-unicode-property-escapes": false },
  });
  const folders = Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []);
  const code =
    [...new Set(folders)].map((each) => licenceOf(join(root, each))).join("") + outputFiles[0].text;
  return {
    name: "lazy-string-width",
    resolveId: (id) => (id === "string-width" ? id : null),
    load: (id) => (id === "string-width" ? code : null),
  };
}

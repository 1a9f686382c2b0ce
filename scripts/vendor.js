// Bundles a package into the build, with its licence, where it cannot be imported in the usual way.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return `/*! ${name} ${version}\n\n${readFileSync(join(folder, file), "utf8")}*/\n`;
}

/** A Rollup plugin that answers an import of the package `name` with the module `contents`. */
export async function vendor(root, name, contents) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    platform: "node",
    write: false,
    metafile: true,
    minifyWhitespace: true,
    // A RegExp literal is checked when its file is parsed, which for Unicode classes is most of the cost.
    supported: { "regexp-set-notation": false, "regexp-unicode-property-escapes": false },
  });
  const folders = Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []);
  const code =
    [...new Set(folders)].map((each) => licenceOf(join(root, each))).join("") + outputFiles[0].text;
  return {
    name,
    resolveId: (id) => (id === name ? id : null),
    load: (id) => (id === name ? code : null),
  };
}

import { buildSync } from "esbuild";
import { pathOf } from "./measure.js";

/** A minified browser bundle of a module that imports "pipecmd". It fails if anything needs Node. */
export function bundle(contents) {
  const alias = { pipecmd: pathOf("../dist/index.js") };
  const options = { bundle: true, minify: true, write: false, format: "esm", platform: "browser", alias };
  return buildSync({ ...options, stdin: { contents, resolveDir: pathOf(".") } }).outputFiles[0].text;
}

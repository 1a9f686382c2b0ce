// Prints type errors as `tsc -p PROJECT --pretty false` does, but leaves those in src/ to `npm run typecheck`.
// Several projects are checked as one program, with the settings of the first.
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

// An import would make Node scan the whole compiler for the names of its exports.
const ts = createRequire(import.meta.url)("typescript");
const src = fileURLToPath(new URL("../../src/", import.meta.url));

const configs = process.argv.slice(2).map((project) =>
  ts.getParsedCommandLineOfConfigFile(join(project, "tsconfig.json"), undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic({ messageText }) {
      throw new Error(messageText);
    },
  }),
);
const [{ options }] = configs;
const host = ts.createCompilerHost(options);
host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
const program = ts.createProgram(
  configs.flatMap(({ fileNames }) => fileNames),
  options,
  host,
);
const errors = [
  ...configs.flatMap((config) => config.errors),
  ...program.getOptionsDiagnostics(),
  ...program.getSyntacticDiagnostics(),
  ...program.getGlobalDiagnostics(),
  ...program
    .getSourceFiles()
    .filter(({ fileName }) => !resolve(fileName).startsWith(src))
    .flatMap((file) => program.getSemanticDiagnostics(file)),
];
process.stdout.write(ts.formatDiagnostics(ts.sortAndDeduplicateDiagnostics(errors), host));

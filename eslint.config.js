import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import * as imports from "./scripts/lint-imports.js";

const forbid = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });

const packages = {
  regex: "^(?!\\.|@alan404/enum$)",
  message: "The root entry loads no package and no node: module.",
};
const enumCode = {
  regex: "^@alan404/enum$",
  allowTypeImports: true,
  message: "@alan404/enum is GPL-3.0-only: import its types alone.",
};
const simplytyped = { regex: "^simplytyped", message: "It would reach the published declarations." };
const ownPackage = { regex: "^pipecmd", message: "Import the root entry by its relative path." };
const engineInsides = {
  regex: "/core/(runner|wrap)\\.js$",
  message: "A built-in stage runs as a user's stage does; it cannot reach into the runner.",
};

const stageShape = {
  regex: "/core/(shape|stage-info)\\.js$",
  message: "Only src/builtin/layout looks at other stages. Ask it, or keep a value on the run.",
};
const privateEngine = {
  regex: "/core/",
  allowImportNames: "andThen cancel createRunValue fail proceed provide runStage success toOutcome".split(
    " ",
  ),
  allowTypeImports: true,
  message:
    "This stage is a model for a user's own, so it takes from the engine only what the root entry exports.",
};
const MODEL_STAGES =
  "Prefix SplitString CommandResolver ArgParser Checks Executor Timeout Retry Branch Serialize";

/** The lowest first. Each may import those before it. */
const BUILTIN_LAYERS =
  "text messages model args parsing commands guards matching help cards questions chat middlewares presets".split(
    " ",
  );
const LOWDB_LAYERS = "json file drafts direct persistence transactions".split(" ");

const CHAT_ADAPTERS = ["twitch", "telegram", "slack", "irc"];
const KIT = "src/extensions/adapter/index.ts";
const HOST = ["src/extensions/adapter/host/", "src/extensions/adapter/platform.ts"];

export default defineConfig(
  { ignores: ["dist", ".tmp", "coverage", "**/node_modules"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^(_|ctx$)" }],
      "no-eval": "error",
      "no-new-func": "error",
    },
  },
  {
    files: ["src/**/*.{ts,tsx}"],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { imports },
    rules: {
      "imports/no-cycle": "error",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  {
    files: ["src/core/**", "src/shared/**"],
    rules: forbid(packages, enumCode, {
      regex: "^\\.\\./",
      message: "This folder imports only from itself.",
    }),
  },
  {
    files: ["src/builtin/**", "src/index.ts"],
    rules: {
      ...forbid(packages, enumCode, engineInsides),
      "imports/layers": [
        "error",
        "src/core/",
        "src/shared/",
        "src/builtin/layout/",
        "src/builtin/stage.ts",
        ...BUILTIN_LAYERS.map((folder) => `src/builtin/${folder}/`),
        "src/index.ts",
        "src/extensions/",
      ],
    },
  },
  {
    files: ["src/builtin/*/**"],
    ignores: ["src/builtin/layout/**"],
    rules: forbid(packages, enumCode, engineInsides, stageShape),
  },
  {
    files: [
      ...MODEL_STAGES.split(" ").map((name) => `src/builtin/middlewares/${name}.ts`),
      "src/builtin/matching/{prefix,resolve}.ts",
    ],
    rules: forbid(packages, enumCode, privateEngine),
  },
  {
    files: ["src/core/**", "src/builtin/**", "src/shared/**"],
    rules: { "no-restricted-globals": ["error", "process", "Buffer", "setImmediate", "require"] },
  },
  {
    files: ["src/extensions/**"],
    rules: {
      ...forbid(enumCode, simplytyped, ownPackage),
      "imports/extension-boundary": [
        "error",
        {
          testing: ["src/extensions/cli/", ...HOST],
          playground: ["src/extensions/testing/trace/", ...HOST],
          repl: HOST,
          discord: [KIT, "src/extensions/adapter/queue.ts", ...HOST],
          handler: ["src/extensions/loader/index.ts"],
          mcp: ["src/extensions/cli/host/stdout.ts", ...HOST],
          ...Object.fromEntries(CHAT_ADAPTERS.map((name) => [name, [KIT]])),
        },
      ],
    },
  },
  {
    files: ["src/extensions/lowdb/**"],
    rules: {
      "imports/layers": [
        "error",
        ...LOWDB_LAYERS.map((folder) => `src/extensions/lowdb/${folder}/`),
        "src/extensions/lowdb/",
      ],
    },
  },
  { files: ["test/**", "fuzz/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
);

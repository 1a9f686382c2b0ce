import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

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
const outsideExtension = (allowed) => ({
  regex: `^(pipecmd|\\.\\./(?!\\.\\./shared/|${allowed}))`,
  message: "An extension imports ../../index.js, as a third party would, or src/shared; no other extension.",
});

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
    files: ["src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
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
    rules: forbid(packages, enumCode, {
      regex: "/extensions/|\\.\\./index\\.js$",
      message: "builtin imports only builtin, core and shared.",
    }),
  },
  {
    files: ["src/core/**", "src/builtin/**", "src/shared/**"],
    rules: { "no-restricted-globals": ["error", "process", "Buffer", "setImmediate", "require"] },
  },
  {
    files: ["src/extensions/**"],
    rules: forbid(enumCode, simplytyped, outsideExtension("\\.\\./index\\.js$")),
  },
  {
    files: ["src/extensions/testing/**"],
    rules: forbid(enumCode, simplytyped, outsideExtension("\\.\\./index\\.js$|cli/")),
  },
  {
    files: ["src/extensions/handler/**"],
    rules: forbid(enumCode, simplytyped, outsideExtension("\\.\\./index\\.js$|loader/index\\.js$")),
  },
  { files: ["test/**", "fuzz/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
);

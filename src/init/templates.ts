// The files and packages of a new bot: those of templates/base, with each choice's folder laid over them.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Sections } from "./manifest.js";
import { own, packageFolder } from "./own-package.js";

/** Each choice, with the packages that it needs. */
export const PLATFORMS = {
  terminal: [],
  discord: ["discord.js"],
  twitch: ["@twurple/auth", "@twurple/chat"],
  telegram: ["grammy"],
  slack: ["@slack/bolt"],
  irc: ["irc-framework"],
  mcp: ["@modelcontextprotocol/server"],
};
export const STORAGES = { none: [], lowdb: ["lowdb"] };

export interface Choices {
  platform: keyof typeof PLATFORMS;
  storage: keyof typeof STORAGES;
}

/** By path in the project. npm leaves dotfiles out of a package, so a template writes `_` for the leading dot. */
export function filesFor({ platform, storage }: Choices): Map<string, Buffer> {
  const files = new Map<string, Buffer>();
  for (const folder of ["base", platform, storage].map((name) => join(packageFolder, "templates", name))) {
    for (const name of existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : []) {
      if (statSync(join(folder, name)).isFile())
        files.set(name.replace(/^_/, "."), readFileSync(join(folder, name)));
    }
  }
  return files;
}

/** At the versions that pipecmd is tested with. */
const versionsOf = (names: readonly string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, own.devDependencies[name]!]));

/**
 * npm passes SIGTERM to the script's shell, which must therefore become the bot, by `exec`. What follows `||` is reached
 * only on Windows, which has no `exec`.
 */
const START = "tsx src/main.ts";

export function sectionsFor({ platform, storage }: Choices): Sections {
  return {
    scripts: {
      start: process.platform === "win32" ? START : `exec node --import ${START} || ${START}`,
      playground: "tsx src/playground.ts",
      test: "jest",
      typecheck: "tsc",
    },
    dependencies: versionsOf([...PLATFORMS[platform], ...STORAGES[storage], "tsx"]),
    devDependencies: versionsOf(["@types/jest", "@types/node", "jest", "ts-jest", "typescript"]),
  };
}

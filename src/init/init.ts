import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { CliContext } from "../extensions/cli/index.js";
import { arg, defineCommand } from "../index.js";
import { Manifest } from "./manifest.js";
import { npm } from "./npm.js";
import { packSelf, tarballName } from "./own-package.js";
import { filesFor, PLATFORMS, sectionsFor, STORAGES } from "./templates.js";

const keysOf = <Key extends string>(record: Record<Key, unknown>): Key[] => Object.keys(record) as Key[];

/** Writes a new file. False if something of that name is there already. */
function create(path: string, content: Buffer): boolean {
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(path, content, { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}

export const init = defineCommand<CliContext>()({
  name: "init",
  description: "Makes the current folder a working bot. It overwrites nothing.",
  flags: {
    platform: arg.enum(keysOf(PLATFORMS)).default("terminal").describe("Where the bot chats."),
    storage: arg.enum(keysOf(STORAGES)).default("none").describe("Where it keeps its data."),
    yes: arg.boolean().alias("y").describe("Takes the defaults instead of asking."),
    install: arg.boolean().default(true).describe("Runs npm install; --no-install does not."),
  },
  interactive: ({ yes }) =>
    yes
      ? undefined
      : {
          platform: { kind: "select", message: "Where will the bot chat?" },
          storage: { kind: "select", message: "Where will it keep its data?" },
        },
  async run({ out }, { platform, storage, install }, { signal }) {
    const manifest = new Manifest(resolve("package.json"));
    const files = filesFor({ platform, storage });
    const sections = sectionsFor({ platform, storage });
    // Jest refuses to choose between two configurations.
    const jestConfig = manifest.configuresJest
      ? "Jest settings"
      : readdirSync(".").find((name) => name.startsWith("jest.config."));
    if (jestConfig) files.delete("jest.config.cjs");
    if (!manifest.dependsOn("pipecmd")) {
      if (!existsSync(tarballName)) files.set(tarballName, await packSelf(signal));
      sections.dependencies.pipecmd = `file:${tarballName}`;
    }

    if (jestConfig) out.info(`Kept your ${jestConfig}`);
    for (const [path, content] of files)
      out.info(create(path, content) ? `Created ${path}` : `Kept your ${path}`);
    const ignored = readFileSync(".gitignore", "utf8");
    for (const name of [files.has(".env") && ".env", storage !== "none" && "data"]) {
      const isListed = ignored.split("\n").some((line) => line.trim().replace(/^\/|[/*]$/g, "") === name);
      if (name && !isListed) out.warn(`Add ${name} to your .gitignore, so that it is never committed.`);
    }
    for (const name of manifest.add(sections)) {
      out.warn(
        `Kept your "${name}" script. The bot's is: npx ${sections.scripts[name]!.split(" || ").at(-1)}`,
      );
    }
    writeFileSync("package.json", String(manifest));
    if (install) {
      out.info("Installing packages…");
      await npm("install --include=dev --loglevel=error", ".", signal);
    }

    const steps = [
      !install && "npm install",
      files.has(".env") && "fill in .env",
      platform === "mcp" ? `have your MCP host run npm --silent --prefix "${resolve()}" start` : "npm start",
      "npm test",
    ];
    return `Next: ${steps.filter(Boolean).join(", then ")}.`;
  },
});

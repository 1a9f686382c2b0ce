// Adds what a bot needs to a project's package.json, and changes nothing that is there.
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { CommandError, decodeText } from "../index.js";
import { isRecord } from "../shared/options.js";

const SECTIONS = ["scripts", "dependencies", "devDependencies"] as const;

/** The parts of a package.json that are added to. */
export type Sections = Record<(typeof SECTIONS)[number], Record<string, string>>;

/** What `npm init` writes where there is no test. */
const NO_TEST = /^echo "Error: no test specified"/;

export class Manifest {
  private readonly data: Partial<Sections> & Record<string, unknown>;
  private readonly indent: string;
  private readonly lineEnd: string;

  constructor(path: string) {
    const name =
      basename(dirname(path))
        .toLowerCase()
        .replace(/[^a-z0-9-]+/g, "-")
        .replace(/^-|-$/g, "") || "bot";
    const bytes = existsSync(path)
      ? readFileSync(path)
      : Buffer.from(JSON.stringify({ name, private: true, type: "module" }));
    try {
      const text = decodeText(bytes);
      const data: unknown = JSON.parse(text);
      if (!isRecord(data)) throw new Error("it must hold a JSON object");
      const wrong = SECTIONS.find((section) => !isRecord(data[section] ?? {}));
      if (wrong) throw new Error(`its "${wrong}" must be an object`);
      this.data = data;
      this.indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
      this.lineEnd = bytes.includes("\r\n") ? "\r\n" : "\n";
    } catch (cause) {
      const suggest = "Nothing was written. Repair it, and run this again.";
      throw new CommandError(`Cannot read package.json: ${(cause as Error).message}.`, { suggest, cause });
    }
  }

  get configuresJest(): boolean {
    return "jest" in this.data;
  }

  dependsOn(name: string): boolean {
    return [this.data.dependencies, this.data.devDependencies].some((section) => section && name in section);
  }

  /** Gives the names of the scripts that were there already with another command, and so were kept. */
  add(wanted: Sections): string[] {
    const kept: string[] = [];
    for (const section of SECTIONS) {
      for (const [name, value] of Object.entries(wanted[section])) {
        const present = this.data[section]?.[name];
        const isFree =
          section === "scripts" ? present === undefined || NO_TEST.test(present) : !this.dependsOn(name);
        if (isFree) this.data[section] = { ...this.data[section], [name]: value };
        else if (section === "scripts" && present !== value) kept.push(name);
      }
    }
    return kept;
  }

  toString(): string {
    return `${JSON.stringify(this.data, null, this.indent)}\n`.replaceAll("\n", this.lineEnd);
  }
}

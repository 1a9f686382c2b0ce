import type { Command, CommandSource } from "../../index.js";
import { everyCommand } from "../../shared/command-tree.js";
import { nameTools } from "./names.js";

const isTool = ({ runnable, lineage }: Command): boolean => runnable && !lineage.some(({ hidden }) => hidden);

/** The tools of a registry that may change. A hidden command is none, and neither is anything under it. */
export class Toolbox {
  #roots: readonly Command[] = [];
  #tools: ReadonlyMap<string, Command> = new Map();

  constructor(readonly commands: CommandSource) {}

  /** By name. It is the same map for as long as the registry has the same commands. */
  get tools(): ReadonlyMap<string, Command> {
    const roots = this.commands.list();
    if (roots.length !== this.#roots.length || roots.some((root, index) => root !== this.#roots[index])) {
      this.#roots = [...roots];
      this.#tools = nameTools(everyCommand(roots).filter(isTool));
    }
    return this.#tools;
  }

  /** The tool for a command as it is typed, such as "note add", perhaps by an alias. */
  find(typed: string): [name: string, command: Command] | undefined {
    const [first = "", ...words] = typed.split(" ");
    const command = words.reduce((parent, word) => parent?.subcommand(word), this.commands.get(first));
    return [...this.tools].find(([, each]) => each === command);
  }
}

import type { Command, Handler } from "./command.js";
import { demandScope } from "../guards/scope.js";
import {
  demand,
  demandCallbacks,
  demandCount,
  demandFunction,
  demandKeys,
  isRecord,
  isStringList,
} from "../../shared/options.js";

/** A definition after `validate`. Arguments, flags, `use` and subcommands are checked as they are prepared. */
export interface Definition extends Partial<
  Pick<
    Command,
    | "name"
    | "aliases"
    | "description"
    | "hidden"
    | "meta"
    | "pattern"
    | "permissions"
    | "checks"
    | "cooldown"
    | "concurrency"
    | "interactive"
  >
> {
  args?: unknown;
  flags?: unknown;
  use?: unknown;
  subcommands?: Record<string, unknown>;
  overloads?: readonly { args?: unknown; flags?: unknown; run: Handler }[];
  run?: Handler;
}

const FIELDS =
  "name aliases description hidden meta args flags checks permissions cooldown concurrency subcommands overloads pattern use interactive run";

function isCommandName(name: unknown): name is string {
  return typeof name === "string" && /^[^\s\p{White_Space}]+$/u.test(name);
}

function validateGuards({ checks, permissions, cooldown, concurrency }: Definition, owner: string): void {
  const areFunctions = Array.isArray(checks) && checks.every((check) => typeof check === "function");
  demand(checks === undefined || areFunctions, owner, "checks must be a list of functions");
  const areNames =
    isStringList(permissions) && permissions.every((name) => /^[^\s.]+(?:\.[^\s.]+)*$/.test(name));
  demand(
    permissions === undefined || areNames,
    owner,
    'permissions must be a list of names such as "posts.create"',
  );
  if (cooldown !== undefined) {
    demandKeys(cooldown, `${owner}, cooldown`, ["uses", "per", "scope"]);
    demandCount(cooldown.uses, owner, "cooldown.uses");
    demandCount(cooldown.per, owner, "cooldown.per (milliseconds)");
    demandScope(cooldown.scope, `${owner}, cooldown`);
  }
  if (concurrency !== undefined) {
    demandKeys(concurrency, `${owner}, concurrency`, ["max", "scope"]);
    demandCount(concurrency.max, owner, "concurrency.max");
    demandScope(concurrency.scope, `${owner}, concurrency`);
  }
}

/** Checks the shape of a definition. A misspelt field is refused: a misspelt guard would guard nothing. */
export function validate(spec: unknown, name: string, owner: string): Definition {
  demandKeys(spec, owner, FIELDS.split(" "));
  const definition = spec as Definition;
  const {
    aliases = [],
    description = "",
    hidden = false,
    subcommands = {},
    overloads,
    pattern,
    run,
  } = definition;
  demand(isCommandName(name), owner, "the name must be one word");
  demand(
    (definition.name ?? name) === name,
    owner,
    `its name is "${definition.name}"; list it under that key`,
  );
  demand(
    Array.isArray(aliases) && aliases.every(isCommandName),
    owner,
    "aliases must be a list of single words",
  );
  demand(typeof description === "string", owner, "description must be a string");
  demand(typeof hidden === "boolean", owner, "hidden must be true or false");
  demand(isRecord(subcommands), owner, "subcommands must be a record by name, such as { list: { run } }");
  demandCallbacks(definition, owner, ["run", "interactive"]);
  validateGuards(definition, owner);

  if (overloads !== undefined) {
    demand(Array.isArray(overloads) && overloads.length, owner, "overloads must be a list of { args, run }");
    demand(!run && !definition.args && !pattern, owner, "with overloads, leave out args, run and pattern");
    overloads.forEach((overload, index) => {
      demandKeys(overload, `${owner}, overloads[${index}]`, ["args", "flags", "run"]);
      demandFunction(overload.run, owner, `overloads[${index}].run`);
    });
  } else if (!run) {
    demand(Object.keys(subcommands).length, owner, "give it a run function, overloads or subcommands");
    demand(!definition.args && !pattern, owner, "args and pattern need a run function");
  }
  return definition;
}

import {
  formatMessage,
  type Catalogue,
  type Command,
  type Parameter,
  type UsageError,
} from "../../../index.js";
import { parametersOf } from "../../../shared/command-tree.js";
import { namesOf } from "./global-flags.js";

const SECRET_NAME = /(?:token|secret|password|passphrase|api[-_]?key)$/i;

/** Whether its value must never be shown. */
export function isSecret({ prompt, label, env = "" }: Parameter): boolean {
  return prompt?.kind === "password" || SECRET_NAME.test(label) || SECRET_NAME.test(env);
}

/** Whether errors must not quote its value. What `interactive` will ask for as a password cannot be foreseen. */
export function mayBeSecret({ interactive }: Command, parameter: Parameter): boolean {
  const { kind, choices } = parameter.item ?? parameter;
  return isSecret(parameter) || Boolean(interactive && kind !== "boolean" && !choices);
}

/** Those of the commands' parameters that may be secret. */
export function secretsOf(commands: readonly Command[]): Parameter[] {
  return commands.flatMap((command) => parametersOf(command).filter((each) => mayBeSecret(command, each)));
}

/** Whether an unknown flag is no more than a mistyped name, unlike `-tSECRET`, `--token:SECRET` or `--tokensecret`. */
export function isBareName(typed: string, secrets: readonly Parameter[]): boolean {
  const names = secrets.flatMap(namesOf).filter((name) => name.length > 1);
  const joined = names.some((name) => typed.startsWith(`--${name}`) && typed.length > name.length + 3);
  return !joined && /^(?:-\p{L}|--\p{Ll}+(?:-\p{Ll}+)*)$/u.test(typed);
}

function hide(text: string, secret: string): string {
  const hidden = text.replaceAll(secret, "…");
  // A long message has been shortened, perhaps in the middle of the secret.
  const start = secret.length > 8 ? hidden.indexOf(secret.slice(0, 8)) : -1;
  return start < 0 ? hidden : `${hidden.slice(0, start)}…`;
}

/** An error about a secret value, without that value: a parser's own message may quote it too. */
export function withoutSecrets(error: UsageError, secrets: Iterable<string>): UsageError {
  const params: Record<string, string | number> = { ...error.params, value: "…" };
  if (params.reason) params.reason = [...secrets].filter(Boolean).reduce(hide, String(params.reason));
  return { ...error, params };
}

/** A catalogue that does not quote the word where a command's name was due, since that may be a secret. */
export function concealingNames(catalogue: Catalogue | undefined): Catalogue {
  const conceal =
    (code: string): Catalogue[string] =>
    (params) =>
      formatMessage(code, { ...params, name: "…" }, catalogue);
  return {
    ...catalogue,
    commandNotFound: conceal("commandNotFound"),
    unknownSubcommand: conceal("unknownSubcommand"),
  };
}

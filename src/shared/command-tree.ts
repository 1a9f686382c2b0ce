// Reads a tree of commands. The types say only what is read, since this folder cannot import `Command`.

/** The parameters of all of a command's overloads. */
export function parametersOf<Parameter>(
  command: { signatures: readonly { parameters: readonly Parameter[] }[] } | undefined,
): Parameter[] {
  return command?.signatures.flatMap(({ parameters }) => parameters) ?? [];
}

/** The commands and all that is nested in them, each parent before its subcommands. */
export function everyCommand<Command extends { subcommands: readonly Command[] }>(
  commands: readonly Command[],
): Command[] {
  return commands.flatMap((command) => [command, ...everyCommand(command.subcommands)]);
}

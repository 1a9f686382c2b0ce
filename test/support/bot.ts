import {
  ArgParser,
  Checks,
  CommandResolver,
  Concurrency,
  Cooldown,
  createPipeline,
  createRegistry,
  Executor,
  Permissions,
  Prefix,
  Replier,
  SplitString,
} from "pipecmd";
import { createTestChat } from "pipecmd/testing";

/** A bot with every stage. A user holds the permissions in `ctx.held`. */
export function botWith(specs, { syntax = {}, replier = {}, cooldown = {} } = {}) {
  const commands = createRegistry<any>().add(...specs);
  const errors = [];
  const getPermissions = (ctx) => ctx.held ?? [];
  const pipeline = createPipeline<any>()
    .wrap(Replier({ onError: (error) => errors.push(error), getPermissions, ...replier }))
    .pipe(Prefix({ prefix: "!" }))
    .pipe(SplitString())
    .pipe(CommandResolver(commands))
    .pipe(Permissions({ getPermissions }))
    .pipe(ArgParser(syntax))
    .pipe(Checks())
    .wrap(Concurrency())
    .pipe(Cooldown(cooldown))
    .pipe(Executor());
  const { send } = createTestChat(pipeline);
  return {
    commands,
    pipeline,
    errors,
    send,
    reply: async (text, ctx?) => (await send(text, ctx)).replies.join("\n"),
    outcome: async (text, ctx?) => summary((await send(text, ctx)).result),
  };
}

/** The output of a success, the codes of usage errors, the code of another cancellation, or the error. */
export function summary({ type, data }: any) {
  if (type === "success") return data.output;
  if (type === "error") return data.error;
  return data.reason.errors?.map(({ code }) => code) ?? data.reason.code;
}

/** A `run` whose output is its arguments. */
export const echo = (ctx, args) => args;

export const user = (id) => ({ user: { id, name: `user${id}` } });

/** A promise that the test settles. */
export function gate() {
  let open;
  const opened = new Promise<any>((resolve) => (open = resolve));
  return { open, opened };
}

/** Lets every pending promise callback run. */
export async function settle() {
  for (let turn = 0; turn < 200; turn++) await undefined;
}

/** Collects what `console.warn` is given during each test of a file. */
export function useWarnings() {
  const warnings: string[] = [];
  const { warn } = console;
  beforeEach(() => {
    warnings.length = 0;
    console.warn = (message) => void warnings.push(message);
  });
  afterEach(() => void (console.warn = warn));
  return warnings;
}

// A built-in stage that is called through a function of the user's must do what it does when it is piped.
import {
  arg,
  ArgParser,
  cancel,
  Checks,
  CommandResolver,
  createMiddleware,
  createPipeline,
  createRegistry,
  Executor,
  Prefix,
  Replier,
  SplitString,
} from "pipecmd";

const commands = createRegistry<any>().add(
  { name: "a", args: "<n:int>", flags: { s: arg.boolean() }, run: (ctx, { n }) => `${n}` },
  { name: "slow", run: async () => "slow" },
  { name: "no", run: () => cancel("no", { message: "No." }) },
  { name: "bad", run: () => Promise.reject(new Error("bad")) },
);
const replier = Replier({ onError: () => undefined });
const stages = [
  Prefix({ prefix: "!" }),
  SplitString(),
  CommandResolver(commands),
  ArgParser(),
  Checks(),
  Executor(),
];

async function outcomeOf(input, adapt) {
  const [replies, events] = [[], []];
  const chain = stages.reduce(
    (each, stage) => each.pipe(adapt(stage)),
    createPipeline<any>().wrap(adapt(replier)),
  );
  const ctx = Object.freeze({ input, args: "stale", reply: (text) => replies.push(text) });
  const { type, data } = await chain.execute(ctx, {
    onStage: ({ name, outcome }) => events.push([name, outcome]),
  });
  const context = { ...(type === "success" ? data : data.context), reply: null };
  return { type, stage: data.stage, reason: data.reason, context, replies, events };
}

test.each(["hello", "!a 1 -s", "!a x", "!nope", "!slow", "!no", "!bad"])(
  "%s ends the same when each stage is called indirectly",
  async (input) => {
    const indirect = (stage) => createMiddleware((...args) => stage(...args), stage.displayName);
    expect(await outcomeOf(input, (stage) => stage)).toEqual(await outcomeOf(input, indirect));
  },
);

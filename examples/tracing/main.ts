// A bot that prints the trace of each command. Run it with: npx tsx examples/tracing/main.ts
import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { setTimeout as sleep } from "node:timers/promises";
import { ArgParser, CommandResolver, createPipeline, createRegistry, Executor } from "pipecmd";
import { Prefix, Replier, SplitString, type ChatContext } from "pipecmd";
import { Tracing } from "pipecmd/otel";
import { startRepl } from "pipecmd/repl";
import { createPrinter } from "./printer.js";

// NodeSDK from @opentelemetry/sdk-node does both of these for you.
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
trace.setGlobalTracerProvider(
  new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(createPrinter())] }),
);

const tracer = trace.getTracer("example-bot");
const commands = createRegistry<ChatContext>();

commands.add({
  name: "score",
  args: "<player>",
  async run(ctx, { player }) {
    const span = tracer.startSpan("load score");
    await sleep(20).finally(() => span.end());
    return `${player} has ${player.length} points.`;
  },
});

commands.add({ name: "crash", run: () => Promise.reject(new RangeError("This command always fails.")) });

const bot = createPipeline<ChatContext>()
  .pipe(Prefix({ prefix: "!" }))
  .wrap(Tracing())
  .wrap(Replier({ onError: (error) => console.error(String(error)) }))
  .pipe(SplitString())
  .pipe(CommandResolver(commands))
  .pipe(ArgParser())
  .pipe(Executor());

if (process.stdin.isTTY) console.log("Try !score ada, !score or !crash.");
startRepl(bot, { commands, prefix: "!" });

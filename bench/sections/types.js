import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { pathOf, table, verdict } from "../measure.js";

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index + 1)).join("\n");

const shapes = [
  (n) => `args: "<who> <n${n}:number> [note]...", run: (ctx, args) => ctx.user.name + args.n${n}.toFixed()`,
  (
    n,
  ) => `args: { n${n}: arg.integer(), mode: arg.enum(["a${n}", "b"]).optional() }, flags: { quiet: arg.boolean() },
    checks: [(ctx, args) => args.n${n} > 0], run: (ctx, args) => args.quiet || args.mode`,
  (n) =>
    `subcommands: { get: { args: "<key${n}>", run: (ctx, args) => args.key${n}.length }, list: { run: (ctx) => ctx.input } }`,
];

const program = (stages, commands) => `
import { arg, ArgParser, cancel, Checks, CommandResolver, createPipeline, createRegistry, Executor, Prefix, provide,
  SplitString, type ChatContext } from "../../dist/index.js";
const commands = createRegistry<ChatContext>();
${repeat(commands, (n) => `commands.add({ name: "c${n}", ${shapes[n % shapes.length](n)} });`)}
export const bot = createPipeline<ChatContext & { f0: number }>()
${repeat(stages - 6, (n) => `.pipe((ctx) => ${n % 10 ? "" : `ctx.f0 ? cancel("r${n}") : `}provide({ f${n}: ctx.f${n - 1} + 1 }))`)}
.pipe(Prefix({ prefix: "!" })).pipe(SplitString()).pipe(CommandResolver(commands)).pipe(ArgParser()).pipe(Checks()).pipe(Executor());
`;

function check(stages, commands) {
  const folder = pathOf("../.tmp/bench-types/");
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: "NodeNext", types: [] };
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}tsconfig.json`, JSON.stringify({ compilerOptions }));
  writeFileSync(`${folder}bot.ts`, program(stages, commands));
  const tsc = [pathOf("../node_modules/typescript/bin/tsc"), "-p", folder, "--extendedDiagnostics"];
  const reports = [1, 2, 3].map(() => execFileSync(process.execPath, tsc, { encoding: "utf8" }));
  rmSync(folder, { recursive: true });
  const read = (report, name) => Number(new RegExp(`${name}:\\s+([\\d.]+)`).exec(report)[1]);
  const [low, median, high] = reports.map((report) => read(report, "Check time")).sort((a, b) => a - b);
  const count = read(reports[0], "Instantiations");
  return [
    `${stages} stages, ${commands} commands`,
    `${median} s (${low}–${high})`,
    count.toLocaleString("en"),
    verdict(count < 2e6),
  ];
}

table(
  "Type checking",
  ["Program", "Check time", "Instantiations", "Under 2 million"],
  [check(20, 50), check(200, 500)],
);

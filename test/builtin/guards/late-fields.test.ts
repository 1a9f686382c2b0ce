import {
  arg,
  ArgParser,
  Checks,
  CommandResolver,
  createPipeline,
  createRegistry,
  Executor,
  provide,
  Retry,
  SplitString,
} from "pipecmd";
import { botWith, summary, useWarnings } from "../../support/bot.js";

const warnings = useWarnings();
const run = () => "ran";

/** A bot that provides the input's `late` fields only after its checks. */
function lateBot(spec) {
  const bot = createPipeline<any>()
    .pipe(SplitString())
    .pipe(CommandResolver(createRegistry<any>().add(spec)))
    .pipe(ArgParser())
    .pipe(Checks())
    .pipe(({ late }) => provide(late))
    .pipe(Executor());
  return async (input, late) => summary(await bot.execute({ input, late }));
}

test.each([
  { checks: [(ctx) => !ctx.banned] },
  { checks: [async (ctx) => (await 0, !ctx.banned)] },
  { checks: [({ banned }) => !banned] },
  { access: [(ctx) => !("banned" in ctx && ctx.banned)] },
])("a check that read a field too early is asked again with it, and warned of once: %#", async (guards) => {
  const send = lateBot({ name: "a", run, ...guards });
  expect([await send("a", { banned: true }), await send("a", { banned: false })]).toEqual([
    "failedChecks",
    "ran",
  ]);
  expect(warnings).toEqual([expect.stringMatching(/"a" read ctx.banned before.*before Checks\(\)/)]);
});

test("a check that needs no late field is asked once, and what it writes to the context reaches the command", async () => {
  const seen = [];
  const check = (ctx) => (seen.push({ ...ctx }), (ctx.note = "checked"), !ctx.guild);
  const ctx = await lateBot({ name: "a", checks: [check], run: (ctx) => ctx })("a", { db: {} });
  expect([seen.length, seen[0].input, ctx.note, warnings]).toEqual([1, "a", "checked", []]);
  expect(Object.getPrototypeOf(ctx)).toBe(Object.prototype);
});

test("a check gets the context itself where no field can follow", async () => {
  const seen = [];
  const { outcome } = botWith([
    { name: "a", checks: [(ctx) => seen.push(ctx) > 0], run: (ctx) => ctx === seen[0] },
  ]);
  expect(await outcome("!a")).toBe(true);
});

test("access is asked once for a command with a use, and again only for a field that the use brings", async () => {
  const asked = [];
  const access = [(ctx) => (asked.push(ctx.commandName), !ctx.banned)];
  const { outcome } = botWith([
    { name: "a", access, use: () => provide({ db: {} }), run },
    { name: "b", access, use: () => provide({ banned: true }), run },
  ]);
  expect([await outcome("!a"), await outcome("!b"), asked]).toEqual(["ran", "failedChecks", ["a", "b", "b"]]);
});

test("a field that a getter of the context reads counts too", async () => {
  class Context {
    input = "!a";
    declare account;
    reply() {}
    get isBanned() {
      return this.account?.banned === true;
    }
  }
  const use = () => provide({ account: { banned: true } });
  const { pipeline } = botWith([{ name: "a", checks: [(ctx) => !ctx.isBanned], use, run }]);
  expect(summary(await pipeline.execute(new Context()))).toBe("failedChecks");
});

test("an access that reads the arguments is asked again with them, for a command with a use", async () => {
  const access = [(ctx) => ctx.args?.who !== "root"];
  const { outcome } = botWith([{ name: "a", args: "<who>", access, use: () => provide({}), run }]);
  expect([await outcome("!a root"), await outcome("!a ada"), warnings]).toEqual(["failedChecks", "ran", []]);
});

test("a check that throws when it is asked again is not skipped by a retry", async () => {
  let asked = 0;
  const check = ({ banned }) => (++asked === 2 ? Promise.reject(new Error("down")) : !banned);
  const bot = createPipeline<any>()
    .pipe(SplitString())
    .pipe(CommandResolver(createRegistry<any>().add({ name: "a", checks: [check], run })))
    .pipe(ArgParser())
    .pipe(Checks())
    .pipe(() => provide({ banned: true }))
    .pipe(Retry(Executor()));
  expect(summary(await bot.execute({ input: "a" }))).toBe("failedChecks");
});

test("a field that was there but undefined counts as late too", async () => {
  const { outcome } = botWith([
    { name: "a", checks: [(ctx) => !ctx.banned], use: () => provide({ banned: true }), run },
  ]);
  expect(await outcome("!a", { banned: undefined })).toBe("failedChecks");
});

test("an argument type that read a field too early is an error or a warning, and never the user's mistake", async () => {
  const typed = (parse) => lateBot({ name: "a", args: { x: arg.custom(parse) }, run });
  expect((await typed((text, ctx) => ctx.db.get(text))("a 1", { db: new Map() })).message).toContain(
    "provide that before ArgParser()",
  );
  expect(await typed((text, ctx) => ctx.zone ?? text)("a 1", { zone: "UTC" })).toBe("ran");
  expect(warnings).toEqual([expect.stringMatching(/read ctx.zone before.*before ArgParser\(\)/)]);
});

test("a field from the command's own use counts as late too", async () => {
  const { outcome } = botWith([
    { name: "a", checks: [(ctx) => !ctx.banned], use: () => provide({ banned: true }), run },
  ]);
  expect([await outcome("!a"), warnings.length]).toEqual(["failedChecks", 1]);
});

test("a check that refuses for want of a field which may come later is warned of", async () => {
  expect(await lateBot({ name: "a", checks: [(ctx) => ctx.admin === true], run })("a", { admin: true })).toBe(
    "failedChecks",
  );
  expect(warnings).toEqual([expect.stringContaining("refused without ctx.admin")]);
});

test("a late field refuses before the command's use starts", async () => {
  const used = [];
  const use = createPipeline<any>().wrap((ctx) => (used.push(ctx), provide({ output: "cached" })));
  expect([
    await lateBot({ name: "a", checks: [(ctx) => !ctx.banned], use, run })("a", { banned: true }),
    used,
  ]).toEqual(["failedChecks", []]);
});

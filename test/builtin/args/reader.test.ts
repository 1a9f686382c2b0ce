import fc from "fast-check";
import { arg, createRegistry } from "pipecmd";
import { botWith, echo, useWarnings } from "../../support/bot.js";

// These commands return their arguments, which Replier warns of.
useWarnings();

const options = { seed: 2, numRuns: 1500 };
const tricky = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'"“”«»「」`\\ \n-—=,sd1\u200b', "--", "```"),
    fc.string({ unit: "binary", maxLength: 1 }),
  ),
  maxLength: 30,
});
const specs = [
  {
    name: "all",
    args: { values: arg.string().variadic().optional() },
    flags: { s: arg.boolean() },
    run: (ctx, { values }) => values,
  },
  {
    name: "mixed",
    args: "<a:duration> <b:code> [c:number] [d2]...",
    flags: { s: arg.boolean(), d: arg.list(arg.url()) },
    run: echo,
  },
];

describe.each([
  [{}, " "],
  [{ delimiter: "," }, " , "],
])("with %j", (syntax, separator) => {
  const { send, outcome } = botWith(specs, { syntax });

  test("any text is parsed or refused with offsets inside it, never an error", async () => {
    await fc.assert(
      fc.asyncProperty(tricky, async (text) => {
        const { type, data } = (await send(`!mixed ${text}`, { monospace: true })).result;
        expect(type).not.toBe("error");
        for (const { start, end } of data.reason?.errors ?? []) {
          expect(0 <= start && start <= end && end <= data.context.commandArgs.length).toBe(true);
        }
      }),
      options,
    );
  });

  test("quoting and then reading gives the values back", async () => {
    // A backslash before the closing quote would escape it, so no quoted value can end in one.
    const values = fc.array(
      tricky.filter((value) => !value.endsWith("\\")),
      { maxLength: 4 },
    );
    await fc.assert(
      fc.asyncProperty(values, async (all) => {
        const line = all.map((value) => `"${value.replace(/["“”]/g, "\\$&")}"`).join(separator);
        expect(await outcome(`!all ${line}`)).toEqual(all);
      }),
      options,
    );
  });
});

test("argv after -- arrives exactly as it was given", async () => {
  const { outcome } = botWith(specs);
  await fc.assert(
    fc.asyncProperty(fc.array(tricky), async (argv) => {
      expect(await outcome("", { invocation: { path: ["all"], argv: ["-s", "--", ...argv] } })).toEqual(argv);
    }),
    options,
  );
});

test.each(['"a ', "«a ", "`", "-s "])("thousands of %j are read", async (unit) => {
  expect((await botWith(specs).send(`!all ${unit.repeat(20_000)}`)).result.type).toBe("success");
});

test("any usage string is accepted, or refused with the command's name", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."<>[]: ab", "...", "int", "<a>") }), (args) => {
      let message = 'Command "c"';
      try {
        createRegistry().add({ name: "c", args, run: echo });
      } catch (error) {
        message = error.message;
      }
      expect(message).toMatch(/^Command "c"/);
    }),
    options,
  );
});

import { createPipeline, createRunValue, proceed, Retry, success } from "pipecmd";

const who = createRunValue<string>("test.who");

test("a value is shared by the stages of one run, however they are nested, and by no other run", async () => {
  const chain = createPipeline<any>()
    .pipe(Retry(({ name }: any, run) => (name && who.set(run, name), success({}))))
    .wrap(async (_, next) => next())
    .pipe((_, run) => who.get(run) ?? "nobody");
  const results = await Promise.all([{ name: "Ada" }, {}, { name: "Bo" }].map((ctx) => chain.execute(ctx)));
  expect(results.map(({ data }) => data)).toEqual(["Ada", "nobody", "Bo"]);
});

test("the latest value counts, and the name says which value it is", async () => {
  const { data } = await createPipeline()
    .pipe((_, run) => (who.set(run, "first"), who.set(run, "second"), proceed()))
    .pipe((_, run) => [createRunValue("test.who").get(run), createRunValue("test.other").get(run)])
    .execute();
  expect(data).toEqual(["second", undefined]);
});

test("a run that a unit test has made by hand keeps its values too", () => {
  const run = { signal: new AbortController().signal };
  who.set(run, "Ada");
  expect([who.get(run), who.get({ ...run }), who.get(undefined)]).toEqual(["Ada", undefined, undefined]);
});

test("a value needs a name", () => {
  expect(() => (createRunValue as any)()).toThrow("needs a name");
});

import { jest } from "@jest/globals";
import { cancel, createPipeline, fail, proceed, provide, success } from "pipecmd";
import { gate, settle } from "../support/bot.js";

const around = (wrap, stage: any = async () => provide({ inner: 1 })) =>
  createPipeline<any>().wrap(wrap).pipe(stage).execute(Object.freeze({}));

test("next passes fields on and resolves to the later stages' result", async () => {
  let seen;
  const result = await around(async (ctx, next) => void (seen = await next({ given: 1 })));
  expect(result).toEqual({ type: "success", data: { given: 1, inner: 1 } });
  expect(seen).toEqual(result);
});

test("next resolves to an error instead of rejecting, and an outcome replaces it", async () => {
  const wrap = async (ctx, next) => success((await next()).data.error.message);
  expect((await around(wrap, () => Promise.reject(new Error("boom")))).data).toBe("boom");
});

test("a wrap's own outcome carries the latest context", async () => {
  expect((await around(async (ctx, next) => (await next(), provide({ after: 1 })))).data).toEqual({
    inner: 1,
    after: 1,
  });
  expect((await around(async (ctx, next) => (await next(), cancel("no")))).data.context).toEqual({
    inner: 1,
  });
});

test("returning nothing without calling next cancels, and a late next runs nothing", async () => {
  const stage = jest.fn();
  let late;
  expect((await around((ctx, next) => void (late = next), stage)).data.reason).toEqual({ code: "stopped" });
  expect((await late()).type).toBe("error");
  expect(stage).not.toHaveBeenCalled();
});

test("a second next is an error result, and the stages run once", async () => {
  const stage = jest.fn(proceed);
  const result = await around(async (ctx, next) => void (await next(), await next()), stage);
  expect(result.data.error.message).toMatch(/next\(\) once/);
  expect(stage).toHaveBeenCalledTimes(1);
});

test.each([
  ["returns nothing", () => undefined, "success"],
  ["cancels", () => cancel("no"), "cancelled"],
  ["rejects", () => Promise.reject(new Error("boom")), "error"],
])("a next that is not awaited is still awaited when the wrap %s", async (_, end, type) => {
  const { open, opened } = gate();
  const done = jest.fn();
  const running = around(
    (ctx, next) => (void next(), end()),
    () => opened,
  );
  void running.then(done);
  await settle();
  expect(done).not.toHaveBeenCalled();
  open(proceed());
  expect((await running).type).toBe(type);
});

test("a wrap that aborts the later stages need not wait, and they cannot change its result", async () => {
  const { open, opened } = gate();
  const chain = createPipeline<any>()
    .wrap((ctx, next) => {
      const controller = new AbortController();
      void next({}, { signal: controller.signal });
      controller.abort();
      return fail("gave up");
    })
    .wrap((ctx, next) => next({ deep: 1 }))
    .pipe(() => opened);
  const { data } = await chain.execute({});
  open(provide({ late: 1 }));
  await settle();
  expect(data.context).toEqual({ deep: 1 });
});

test("next can watch the stages inside it, beside the caller", async () => {
  const [inside, outside] = [[], []];
  await createPipeline<any>()
    .wrap((ctx, next) => next({}, { onStage: ({ name }) => inside.push(name) }))
    .pipe(proceed)
    .execute({}, { onStage: ({ name }) => outside.push(name) });
  expect([inside, outside]).toEqual([["proceed"], ["proceed", "stage 1"]]);
});

test("a wrap in a piped pipeline covers only that pipeline", async () => {
  const order = [];
  const log = (word) => () => (order.push(word), proceed());
  const inner = createPipeline<any>()
    .wrap(async (ctx, next) => void (await next(), order.push("wrap ends")))
    .pipe(log("inner"));
  await createPipeline<any>().pipe(inner).pipe(log("outer")).execute({});
  expect(order).toEqual(["inner", "wrap ends", "outer"]);
});

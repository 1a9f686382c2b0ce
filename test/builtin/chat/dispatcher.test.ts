import { jest } from "@jest/globals";
import { createDispatcher, createPipeline, fail, Replier } from "pipecmd";
import { gate, settle } from "../../support/bot.js";

test("an error is reported once, by the Replier if there is one", async () => {
  const [byAdapter, byReplier] = [jest.fn(), jest.fn()];
  const failing = createPipeline<any>().pipe(() => fail("bad"));
  await createDispatcher(failing, { onError: byAdapter }).dispatch({});
  await createDispatcher(
    createPipeline<any>()
      .wrap(Replier({ onError: byReplier }))
      .pipe(failing),
    { onError: byAdapter },
  ).dispatch({ reply() {} });
  expect([byAdapter.mock.calls.length, byReplier.mock.calls.length]).toEqual([1, 1]);
});

test("drain waits for runs and for tracked work, whose failure is reported", async () => {
  const [run, work, onError, drained] = [gate(), gate(), jest.fn(), jest.fn()];
  const dispatcher = createDispatcher(
    createPipeline(() => run.opened),
    { onError },
  );
  void dispatcher.dispatch({});
  const draining = dispatcher.drain().then(drained);
  dispatcher.track(
    work.opened.then(() => Promise.reject(new Error("late"))),
    "where",
  );
  run.open(1);
  await settle();
  expect(drained).not.toHaveBeenCalled();
  work.open();
  await draining;
  expect(onError.mock.calls).toEqual([[new Error("late"), "where"]]);
});

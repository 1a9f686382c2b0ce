// The engine against a runner that is too naive to be wrong: it awaits everything and copies at every step.
import { jest } from "@jest/globals";
import fc from "fast-check";
import { cancel, createMiddleware, createPipeline, fail, proceed, provide, success } from "pipecmd";

const key = fc.constantFrom("a", "b", "c");
const acts = ["provide", "provide", "provide", "proceed", "replace", "cancel", "nothing", "fail", "throw"];
const act = fc.record({ does: fc.constantFrom(...acts), key, async: fc.boolean() });
const { stages } = fc.letrec((tie) => ({
  stages: fc.array(tie("stage"), { maxLength: 6 }),
  stage: fc.oneof(
    { maxDepth: 3 },
    { weight: 5, arbitrary: fc.record({ role: fc.constant("pipe"), act }) },
    { weight: 2, arbitrary: fc.record({ role: fc.constant("recover"), act }) },
    {
      weight: 2,
      arbitrary: fc.record({
        role: fc.constant("wrap"),
        act,
        key: fc.option(key),
        calls: fc.constantFrom(true, true, true, false),
      }),
    },
    { weight: 1, arbitrary: fc.record({ role: fc.constant("nest"), inner: tie("stages") }) },
  ),
}));

function perform({ does, key }, id) {
  if (does === "throw") throw new Error(id);
  const fields = Object.freeze({ [key]: id });
  return {
    provide: provide(fields),
    proceed: proceed(),
    replace: success(fields),
    cancel: cancel(id),
    fail: fail(id),
  }[does];
}

function build(specs, trace, prefix = "") {
  return specs.reduce((chain, spec, index) => {
    const id = `${prefix}${index}`;
    if (spec.role === "nest") return chain.pipe(build(spec.inner, trace, `${id}.`));
    const end = () =>
      spec.act.async ? Promise.resolve().then(() => perform(spec.act, id)) : perform(spec.act, id);
    const stage = {
      pipe: (ctx) => (trace.push([id, { ...ctx }]), end()),
      recover: (error, ctx) => (trace.push([id, { ...ctx }, error.message]), end()),
      wrap(ctx, next) {
        trace.push([id, { ...ctx }]);
        const later = spec.calls && next(spec.key ? { [spec.key]: id } : undefined);
        return later && spec.act.async ? later.then(end) : end();
      },
    }[spec.role];
    return chain[spec.role](createMiddleware(stage, id));
  }, createPipeline<any>());
}

function apply({ does, key }, id, context) {
  if (does === "provide") return { type: "success", context: { ...context, [key]: id } };
  if (does === "replace") return { type: "success", context: { [key]: id } };
  if (does === "proceed") return { type: "success", context };
  if (does === "fail" || does === "throw") return { type: "error", context, stage: id, why: id };
  return { type: "cancelled", context, stage: id, why: does === "cancel" ? id : "stopped" };
}

function reference(specs, context, trace, prefix = "", from = 0) {
  let state: any = { type: "success", context };
  for (let index = from; index < specs.length && state.type !== "cancelled"; index++) {
    const [spec, id] = [specs[index], `${prefix}${index}`];
    if (state.type === "error" && spec.role === "wrap") break;
    if ((state.type === "error") !== (spec.role === "recover")) continue;
    if (spec.role === "nest") {
      state = reference(spec.inner, state.context, trace, `${id}.`);
      continue;
    }
    trace.push(spec.role === "recover" ? [id, state.context, state.why] : [id, state.context]);
    if (spec.role === "wrap" && spec.calls) {
      const given = { ...state.context, ...(spec.key && { [spec.key]: id }) };
      const later = reference(specs, given, trace, prefix, index + 1);
      return spec.act.does === "nothing" ? later : apply(spec.act, id, later.context);
    }
    state = apply(spec.act, id, state.context);
    if (spec.role === "wrap") break;
  }
  return state;
}

test("any chain gives the result, and shows each stage the context, that the reference does", async () => {
  // Many of these stages return nothing, which is warned of.
  jest.spyOn(console, "warn").mockImplementation(() => undefined);
  await fc.assert(
    fc.asyncProperty(stages, async (specs) => {
      const [trace, expectedTrace] = [[], []];
      const { type, data } = await build(specs, trace).execute(Object.freeze({ input: 1 }));
      const stop = type !== "success" && {
        context: data.context,
        stage: data.stage,
        why: data.reason?.code ?? data.error.message,
      };
      expect({ type, context: data, ...stop }).toEqual(reference(specs, { input: 1 }, expectedTrace));
      expect(trace).toEqual(expectedTrace);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

// Ten stages that each add a field. Every stage is a function of its own, as in a real program.
import { Composer } from "grammy";
import compose from "koa-compose";
import { createPipeline, provide } from "../../dist/index.js";

export const expected = 10;

const viaPipecmd = (stages) => {
  const pipeline = stages.reduce((chain, stage) => chain.pipe(stage), createPipeline());
  return { call: () => pipeline.execute({ n: 0 }), answer: (result) => result.data.j };
};

/** These libraries change the context in place, so the answer is read from the last one. */
const inPlace = (run) => {
  let last;
  return { call: () => run((last = { n: 0 })), answer: () => last.j };
};

const awaiting = [
  async (ctx, next) => ((ctx.a = ctx.n + 1), await next()),
  async (ctx, next) => ((ctx.b = ctx.a + 1), await next()),
  async (ctx, next) => ((ctx.c = ctx.b + 1), await next()),
  async (ctx, next) => ((ctx.d = ctx.c + 1), await next()),
  async (ctx, next) => ((ctx.e = ctx.d + 1), await next()),
  async (ctx, next) => ((ctx.f = ctx.e + 1), await next()),
  async (ctx, next) => ((ctx.g = ctx.f + 1), await next()),
  async (ctx, next) => ((ctx.h = ctx.g + 1), await next()),
  async (ctx, next) => ((ctx.i = ctx.h + 1), await next()),
  async (ctx, next) => ((ctx.j = ctx.i + 1), await next()),
];

export const sides = {
  sync: () =>
    viaPipecmd([
      (ctx) => provide({ a: ctx.n + 1 }),
      (ctx) => provide({ b: ctx.a + 1 }),
      (ctx) => provide({ c: ctx.b + 1 }),
      (ctx) => provide({ d: ctx.c + 1 }),
      (ctx) => provide({ e: ctx.d + 1 }),
      (ctx) => provide({ f: ctx.e + 1 }),
      (ctx) => provide({ g: ctx.f + 1 }),
      (ctx) => provide({ h: ctx.g + 1 }),
      (ctx) => provide({ i: ctx.h + 1 }),
      (ctx) => provide({ j: ctx.i + 1 }),
    ]),
  async: () =>
    viaPipecmd([
      async (ctx) => provide({ a: ctx.n + 1 }),
      async (ctx) => provide({ b: ctx.a + 1 }),
      async (ctx) => provide({ c: ctx.b + 1 }),
      async (ctx) => provide({ d: ctx.c + 1 }),
      async (ctx) => provide({ e: ctx.d + 1 }),
      async (ctx) => provide({ f: ctx.e + 1 }),
      async (ctx) => provide({ g: ctx.f + 1 }),
      async (ctx) => provide({ h: ctx.g + 1 }),
      async (ctx) => provide({ i: ctx.h + 1 }),
      async (ctx) => provide({ j: ctx.i + 1 }),
    ]),
  koaAwait: () => inPlace(compose(awaiting)),
  koaReturn: () =>
    inPlace(
      compose([
        (ctx, next) => ((ctx.a = ctx.n + 1), next()),
        (ctx, next) => ((ctx.b = ctx.a + 1), next()),
        (ctx, next) => ((ctx.c = ctx.b + 1), next()),
        (ctx, next) => ((ctx.d = ctx.c + 1), next()),
        (ctx, next) => ((ctx.e = ctx.d + 1), next()),
        (ctx, next) => ((ctx.f = ctx.e + 1), next()),
        (ctx, next) => ((ctx.g = ctx.f + 1), next()),
        (ctx, next) => ((ctx.h = ctx.g + 1), next()),
        (ctx, next) => ((ctx.i = ctx.h + 1), next()),
        (ctx, next) => ((ctx.j = ctx.i + 1), next()),
      ]),
    ),
  grammy() {
    const middleware = awaiting
      .reduce((composer, stage) => (composer.use(stage), composer), new Composer())
      .middleware();
    const leaf = () => Promise.resolve();
    return inPlace((ctx) => middleware(ctx, leaf));
  },
};

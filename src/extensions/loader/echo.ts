// When an ES module imports a CommonJS module that throws, Node 20 rejects the import and also a promise of its own
// that nobody can reach, which would end the process. For each later importer it rejects only the promise of its own.
import { setImmediate as nextTurn } from "node:timers/promises";

/** What imports have failed with. Node keeps these for good too. */
const failures = /* @__PURE__ */ new Set<unknown>();
/** For each import that is listening, the earlier failures that Node has reported again. These are its echoes. */
const listening = /* @__PURE__ */ new Set<unknown[]>();
/** Other rejections, which the listener has kept from having their usual effect. */
const unrelated: unknown[] = [];

function listener(reason: unknown): void {
  if (failures.has(reason)) for (const echoes of listening) echoes.push(reason);
  else if (process.listenerCount("unhandledRejection") === 1) unrelated.push(reason);
}

/** Listens for one turn of the event loop, which is when Node reports such a promise. */
async function collectEchoes(): Promise<unknown[]> {
  const echoes: unknown[] = [];
  if (listening.add(echoes).size === 1) process.on("unhandledRejection", listener);
  await nextTurn();
  listening.delete(echoes);
  if (!listening.size) {
    process.off("unhandledRejection", listener);
    for (const reason of unrelated.splice(0)) void Promise.reject(reason);
  }
  return echoes;
}

/** `import()`, but a dependency that throws makes it reject, and does nothing else. */
export async function importSafely(url: string): Promise<unknown> {
  let namespace: unknown;
  try {
    namespace = await import(url);
  } catch (error) {
    failures.add(error);
    await collectEchoes();
    throw error;
  }
  const echoes = failures.size ? await collectEchoes() : [];
  if (echoes.length) throw echoes[0];
  return namespace;
}

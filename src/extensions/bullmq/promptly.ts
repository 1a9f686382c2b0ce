import type { Link } from "./link.js";

/** Makes a call once Redis is there, or rejects at the timeout. A call that was not made by then never is. */
export type Promptly = <Answer>(call: () => Promise<Answer>) => Promise<Answer>;

export function createPromptly(
  name: string,
  link: Link,
  { timeout, maxJobs }: { timeout: number; maxJobs: number },
): Promptly {
  const { redis } = link;
  /** Calls that wait for a connection. */
  const blocked = new Set<() => void>();
  let unanswered = 0;
  const wake = (): void => blocked.forEach((look) => look());
  redis.on("ready", wake).on("error", wake);

  return async (call) => {
    let timer: NodeJS.Timeout | undefined;
    let look = (): void => undefined;
    const late = new Promise<never>((_, reject) => {
      const giveUp = (): void => {
        const message = `Queue "${name}": Redis did not answer within ${timeout} ms.`;
        reject(new Error(message, link.fault && { cause: link.fault }));
      };
      // The extra turn reads an answer that arrived while the process was busy.
      timer = setTimeout(() => setImmediate(giveUp), timeout);
    });
    const connected = (): Promise<void> =>
      new Promise((resolve, reject) => {
        look = () => {
          if (redis.status === "ready") resolve();
          else if (link.loginRefusal) reject(link.loginRefusal);
        };
        blocked.add(look);
        look();
      });
    try {
      // A server that has gone silent is sent no more than a few calls a job.
      if (unanswered > 4 * maxJobs + 1000) await late;
      if (redis.status !== "ready") await Promise.race([late, connected()]);
      unanswered++;
      return await Promise.race([late, call().finally(() => unanswered--)]);
    } finally {
      clearTimeout(timer);
      blocked.delete(look);
    }
  };
}

import { setTimeout as sleep } from "node:timers/promises";

/** What a connection's `close` is given. The rest of Docker's ten seconds is for the client and your data. */
export const closeOptions = { timeout: 5000 };

/** Calls `stop` on SIGINT or SIGTERM. The process ends nine seconds later, if something still keeps it alive. */
export function onStopSignal(stop: () => unknown) {
  let isStopping = false;
  const listener = () => {
    // One Ctrl-C comes twice: from the terminal, and from npm.
    if (isStopping) return;
    isStopping = true;
    setTimeout(() => {
      console.error("The bot did not stop in time.");
      process.exit(1);
    }, 9000).unref();
    stop();
  };
  process.on("SIGINT", listener).on("SIGTERM", listener);
}

/** Waits for a client to stop, but not for long, since its server may be out of reach. */
export const briefly = (stopping: Promise<unknown>) =>
  Promise.race([stopping.catch(console.error), sleep(2000, undefined, { ref: false })]);

/**
 * Makes the function that a front tells, at each beat, whether its jobs have a worker. It warns once for each spell
 * without one, but not at first sight: workers may be starting, or reconnecting as the front has just done.
 */
export function createVacancyAlarm(
  name: string,
  lease: number,
  report: (error: Error) => void,
): (state: "attended" | "unattended" | "idle") => void {
  let since: number | undefined;
  let warned = false;
  return (state) => {
    if (state !== "unattended") {
      since = undefined;
      warned = false;
      return;
    }
    since ??= performance.now();
    if (warned || performance.now() - since < lease / 4) return;
    warned = true;
    const fix = `Call startWorker() with the name "${name}", the same prefix and the same Redis.`;
    report(new Error(`Queue "${name}": jobs are waiting, and no worker is connected. ${fix}`));
  };
}

/** Measures how long the event loop is kept from turning. */
export interface BlockMeter {
  /** The milliseconds of the longest block so far, one that is just ending included. It may be `step` too high. */
  longest(): number;
  stop(): void;
}

export function startBlockMeter(step: number): BlockMeter {
  let last = performance.now();
  let longest = 0;
  function measure(): number {
    const now = performance.now();
    longest = Math.max(longest, now - last);
    last = now;
    return longest;
  }
  const timer = setInterval(measure, step).unref();
  return { longest: measure, stop: () => clearInterval(timer) };
}

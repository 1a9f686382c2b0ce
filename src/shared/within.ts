/** Settles as `promise` does, or resolves to `"late"` if that takes longer than `ms`. It leaves no timer behind. */
export function within<Value>(ms: number, promise: Promise<Value>): Promise<Value | "late"> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, ms, "late");
    void promise.then(resolve, reject).then(() => clearTimeout(timer));
  });
}

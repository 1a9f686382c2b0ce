/** Reads a value, after storing it if one is given. A browser may forbid storage, and nothing is then kept. */
export function stored(area: "localStorage" | "sessionStorage", key: string, value?: string): string | null {
  try {
    if (value) window[area].setItem(key, value);
    return window[area].getItem(key);
  } catch {
    return value ?? null;
  }
}

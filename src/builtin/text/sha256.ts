// SHA-256 (FIPS 180-4). The root entry cannot import Node's, and that of Web Crypto is missing on insecure pages.

/** The first 32 bits of the fractions of the square or cube roots of the first primes, as the standard defines them. */
function constants(count: number, root: (prime: number) => number): number[] {
  const primes: number[] = [];
  for (let next = 2; primes.length < count; next++)
    if (primes.every((prime) => next % prime)) primes.push(next);
  return primes.map((prime) => ((root(prime) % 1) * 2 ** 32) | 0);
}

let roundConstants: number[] | undefined;

const rotate = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits));

type State = [number, number, number, number, number, number, number, number];

/** The digest of some bytes, or of a text as UTF-8, in 64 hexadecimal digits. */
export function sha256(input: string | Uint8Array): string {
  const bytes = typeof input === "string" ? new TextEncoder().encode(input) : input;
  const padded = new Uint8Array(Math.ceil((bytes.length + 9) / 64) * 64);
  const view = new DataView(padded.buffer);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  view.setBigUint64(padded.length - 8, BigInt(bytes.length * 8));

  roundConstants ??= constants(64, Math.cbrt);
  const words = new Int32Array(64);
  let state = constants(8, Math.sqrt);
  for (let block = 0; block < padded.length; block += 64) {
    let [a, b, c, d, e, f, g, h] = state as State;
    for (let round = 0; round < 64; round++) {
      if (round < 16) words[round] = view.getInt32(block + round * 4);
      else {
        const [x, y] = [words[round - 15]!, words[round - 2]!];
        const mixed =
          (rotate(x, 7) ^ rotate(x, 18) ^ (x >>> 3)) + (rotate(y, 17) ^ rotate(y, 19) ^ (y >>> 10));
        words[round] = words[round - 16]! + words[round - 7]! + mixed;
      }
      const choice = (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g));
      const majority = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      const sum = h + choice + roundConstants[round]! + words[round]!;
      [a, b, c, d, e, f, g, h] = [(sum + majority) | 0, a, b, c, (d + sum) | 0, e, f, g];
    }
    const sums = [a, b, c, d, e, f, g, h];
    state = state.map((word, index) => (word + sums[index]!) | 0);
  }
  return state.map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}

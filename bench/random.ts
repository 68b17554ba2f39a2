/** Words that use all 32 bits, the same on every run (Marsaglia's xorshift). */
export function randomWords(length: number, seed = 0x9e3779b9): Uint32Array<ArrayBuffer> {
  let state = seed;
  return new Uint32Array(length).map(() => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state;
  });
}

/** Uniform between -1 and 1. */
export function randomFloats(length: number): Float32Array<ArrayBuffer> {
  return new Float32Array(randomWords(length)).map((word) => word / 2 ** 31 - 1);
}

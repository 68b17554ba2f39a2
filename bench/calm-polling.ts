/**
 * While a promise of Dawn's is pending, it polls through `setImmediate` without pause, and so takes a core from the
 * software driver that it is waiting for. A short sleep before each poll gives that core back.
 */
const SLEEP_MS = 0.3;

/** The library has its own remedy, so it is timed without this one, as its users would run it. */
export const polling = { isCalmed: true };

const neverSet = new Int32Array(new SharedArrayBuffer(4));
const immediate = setImmediate;

globalThis.setImmediate = Object.assign((callback: (...args: unknown[]) => void, ...args: unknown[]) => {
  if (polling.isCalmed && String(callback).includes('[native code]')) Atomics.wait(neverSet, 0, 0, SLEEP_MS);
  return immediate(callback, ...args);
}, immediate);

/**
 * While a promise of Dawn's is pending, it polls through `setImmediate` without pause, and so takes a core from the
 * software driver that it is waiting for. A short sleep before each poll gives that core back. The library does
 * this only for a Dawn that it opened itself; here every contender shares one, and so all wait alike.
 */
import timers from 'node:timers';

const SLEEP_MS = 0.3;

const neverSet = new Int32Array(new SharedArrayBuffer(4));
// Not the global, which is already replaced when a worker sets up its second file.
const immediate = timers.setImmediate;

globalThis.setImmediate = Object.assign((callback: (...args: unknown[]) => void, ...args: unknown[]) => {
  if (String(callback).includes('[native code]')) Atomics.wait(neverSet, 0, 0, SLEEP_MS);
  return immediate(callback, ...args);
}, immediate);

/**
 * While a promise of Dawn's is pending, its Node binding polls on every turn of the event loop, and so takes a core
 * from the software driver that it is waiting for. A nap on each turn gives that core back.
 */
const SHORTEST_NAP_MS = 0.05;
const LONGEST_NAP_MS = 1.5;

/** There is no nap at first, and then it is a share of the wait so far, so a short wait keeps its latency. */
const AWAKE_MS = 0.25;
const NAP_SHARE = 1 / 16;

declare const setImmediate: (callback: () => void) => unknown;

let waits = 0;
let latestStart = 0;
let isNapping = false;

/** Naps until `promise` settles, if this is Node. A page may not sleep, and Deno does not poll. */
export function napDuring<T>(promise: Promise<T>): Promise<T> {
  if (!('setImmediate' in globalThis) || 'self' in globalThis) return promise;
  waits++;
  latestStart = performance.now();
  if (!isNapping) setImmediate(nap);
  isNapping = true;
  return promise.finally(() => waits--);
}

function nap(): void {
  isNapping = waits > 0;
  if (!isNapping) return;
  const waited = performance.now() - latestStart;
  const length = Math.min(Math.max(waited * NAP_SHARE, SHORTEST_NAP_MS), LONGEST_NAP_MS);
  if (waited > AWAKE_MS) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, length);
  setImmediate(nap);
}

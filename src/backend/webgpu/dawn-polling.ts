/**
 * While a promise of Dawn's is pending, its Node binding polls on every turn of the event loop, and so takes a core
 * from the software driver that it is waiting for. A nap on each turn gives that core back.
 */
const NAP_MS = 0.3;

/** Shorter waits keep their latency. */
const GRACE_MS = 1;

declare const setImmediate: (callback: () => void) => unknown;

let waits = 0;
let isNapping = false;

/** Naps until `promise` settles. Only for Node, since a page may not sleep. */
export function napDuring<T>(promise: Promise<T>): Promise<T> {
  waits++;
  if (!isNapping) {
    isNapping = true;
    const start = performance.now();
    const neverSet = new Int32Array(new SharedArrayBuffer(4));
    const turn = (): void => {
      isNapping = waits > 0;
      if (!isNapping) return;
      if (performance.now() - start > GRACE_MS) Atomics.wait(neverSet, 0, 0, NAP_MS);
      setImmediate(turn);
    };
    setImmediate(turn);
  }
  return promise.finally(() => waits--);
}

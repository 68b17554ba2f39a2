/**
 * Firefox looks for finished work on a timer of 100 ms, and whenever something is submitted (Mozilla bug 1870699). So an
 * empty submit every few milliseconds ends a wait that much sooner.
 */
const INTERVAL_MS = 1;

const scope = globalThis as { navigator?: { userAgent?: string } };

/** Other browsers say only "like Gecko". */
export const isFirefox = (): boolean => /\bGecko\/\d/.test(scope.navigator?.userAgent ?? '');

/** One timer serves all the waits on a device. */
const pollers = /* @__PURE__ */ new WeakMap<
  GPUDevice,
  { waits: number; timer: ReturnType<typeof setInterval> }
>();

/** Has Firefox poll the device until `work` settles. */
export function pollDuring<T>(device: GPUDevice, work: Promise<T>): Promise<T> {
  const poller = pollers.get(device) ?? {
    waits: 0,
    timer: setInterval(() => {
      device.queue.submit([]);
    }, INTERVAL_MS),
  };
  pollers.set(device, poller);
  poller.waits++;
  return work.finally(() => {
    if (--poller.waits > 0) return;
    clearInterval(poller.timer);
    pollers.delete(device);
  });
}

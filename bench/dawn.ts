import { create, globals } from 'webgpu';

/**
 * Gives Node the `navigator.gpu` that every contender takes its device from. The global also keeps the Dawn
 * instance alive: collecting it while a device exists crashes the process.
 */
export function installDawn(): void {
  Object.assign(globalThis, globals);
  // Node 20 has no navigator, and jax-js reads its user agent.
  if (!('navigator' in globalThis)) Object.assign(globalThis, { navigator: { userAgent: 'Node.js' } });
  Object.defineProperty(navigator, 'gpu', { value: create([]) });
}

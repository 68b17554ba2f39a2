import type { Context } from '../api/context.js';
import { ImpulseError, show } from '../core/errors.js';
import { type Runtime, runtimeOf } from '../runtime/runtime.js';
import { formatTuning, parseTuning, type Sections } from './file.js';
import { setTuning } from '../runtime/knobs.js';

/** Whether saved tuning had anything for the context's adapter, and if not, why. */
export type LoadedTuning = { readonly applied: true } | { readonly applied: false; readonly reason: string };

/** Other adapters' tuning is not used, but it is saved again, so that machines can share one file. */
const foreign = /* @__PURE__ */ new WeakMap<Runtime, Sections>();

function adapterName({ backend, onHost }: Runtime): string {
  const { vendor, architecture, description } = backend.adapter;
  return onHost ? 'host' : [...new Set([vendor, architecture, description])].filter(Boolean).join(', ');
}

/**
 * What the context has measured or loaded, as JSON for `loadTuning`.
 *
 * @example
 * await tuneAlgorithms(gpu);
 * localStorage.setItem('tuning', saveTuning(gpu));
 */
export function saveTuning(gpu: Context): string {
  const runtime = runtimeOf('saveTuning', 'the first argument', gpu);
  const sections = new Map(foreign.get(runtime));
  if (runtime.tuned) sections.set(adapterName(runtime), runtime.tuned);
  return formatTuning(sections);
}

/**
 * Adds saved tuning, as text or a file's bytes, to the context's, for later calls and plans. It times nothing.
 * If the tuning is damaged, it throws and changes nothing.
 */
export function loadTuning(gpu: Context, saved: string | Uint8Array | ArrayBuffer): LoadedTuning {
  const call = 'loadTuning';
  const runtime = runtimeOf(call, 'the first argument', gpu);
  runtime.checkAlive(call);
  const data = saved instanceof ArrayBuffer ? new Uint8Array(saved) : saved;
  if (typeof data !== 'string' && !(data instanceof Uint8Array))
    throw new ImpulseError(
      'invalid-argument',
      call,
      `the tuning is ${show(saved)}; pass its text or its bytes.`,
    );
  const sections = parseTuning(call, data);
  const name = adapterName(runtime);
  const own = sections.get(name);
  sections.delete(name);

  const others = new Map(foreign.get(runtime));
  for (const [other, entries] of sections)
    others.set(other, new Map([...(others.get(other) ?? []), ...entries]));
  foreign.set(runtime, others);
  if (own) {
    setTuning(runtime, new Map([...(runtime.tuned ?? []), ...own]));
    return { applied: true };
  }
  const measuredOn = [...sections.keys()].map((other) => JSON.stringify(other)).join(' and ') || 'no adapter';
  return { applied: false, reason: `it was measured on ${measuredOn}, and this is ${JSON.stringify(name)}` };
}

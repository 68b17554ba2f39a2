/** The user's labels, which name calls and buffers in profiles and in a browser's tools. They never reach a shader. */
import { ImpulseError, show } from '../core/errors.js';

export function checkLabel(call: string, label: unknown): string | undefined {
  if (label === undefined || typeof label === 'string') return label;
  throw new ImpulseError('invalid-argument', call, `the label is ${show(label)}; pass a string.`);
}

/** Nested labels as one, such as `frame / physics`. */
export const joinLabels = (outer: string | undefined, inner: string | undefined): string | undefined =>
  outer && inner ? `${outer} / ${inner}` : outer || inner;

/** A call's name with its label, such as `physics: sort`. */
export const titleOf = (call: string, label: string | undefined): string =>
  label ? `${label}: ${call}` : call;

/** Runs `body` with `label` added to the runtime's own. */
export function withLabel<Result>(
  runtime: { label?: string },
  label: string | undefined,
  body: () => Result,
): Result {
  const outer = runtime.label;
  runtime.label = joinLabels(outer, label);
  try {
    return body();
  } finally {
    runtime.label = outer;
  }
}

/**
 * Emits long chains of WGSL functions without overflowing JavaScript's stack. A function needs the names of those that
 * it calls, so emitting it recurses into them. Past `MAX_OPEN` levels, the stack is unwound to the outermost function,
 * which emits the deep one first and then starts again. An emitter remembers what it has finished, so each attempt
 * gets further.
 */
import type { Emitter, Part, Source } from '../codegen/source.js';

const MAX_OPEN = 32;

/** How many functions are in the middle of being emitted. */
let open = 0;

class Deferred extends Error {
  constructor(readonly source: Source) {
    super();
  }
}

/** Implements `source.emit` with `emit`, which may be abandoned and called again. */
export function emitInChain(source: Source, out: Emitter, emit: () => string): string {
  if (open > MAX_OPEN) throw new Deferred(source);
  const isOutermost = open++ === 0;
  try {
    return isOutermost ? emitDeepestFirst(out, emit) : emit();
  } finally {
    open--;
  }
}

/** A function that may call a long chain of others. */
export function chained(parts: () => readonly Part[], generate: () => Part): Source {
  const source: Source = { parts, emit: (out) => emitInChain(source, out, () => out.text(generate())) };
  return source;
}

function emitDeepestFirst(out: Emitter, emitRoot: () => string): string {
  const waiting: Source[] = [];
  for (;;) {
    try {
      if (waiting.length === 0) return emitRoot();
      out.text(waiting.at(-1));
      waiting.pop();
    } catch (error) {
      if (!(error instanceof Deferred)) throw error;
      waiting.push(error.source);
    }
  }
}

/** Views and functors are walked by recursion, here and in shader compilers, so their depth is limited. */
import { ImpulseError } from '../core/errors.js';
import { Callable } from '../functors/callable.js';
import { type Emitter, isList, type Part, type Source } from '../codegen/source.js';

/** The most levels. A view is one level above its ranges and its functors. */
const MAX_DEPTH = 1200;

/** A functor or a fragment is this many levels above what it interpolates, as it takes that much more of the stack. */
const CODE_LEVELS = 3;

/** A range, which knows its depth. */
interface Nested extends Source {
  depth: number;
}

function tooDeep(call: string): ImpulseError {
  const problem = `views and functors are nested more than ${MAX_DEPTH} levels deep, where a functor counts as ${CODE_LEVELS}; store an inner result in a vector.`;
  return new ImpulseError('limit-exceeded', call, problem);
}

/** The levels in `root`. It throws, without walking further, if they are too many. */
export function checkDepth(call: string, root: Part): number {
  let known: Map<Source, number> | undefined;
  const depthOf = (part: Part, above: number, inFunctor = false): number => {
    if (typeof part !== 'object') return 0;
    let depth = 0;
    if (isList(part)) {
      for (const item of part) depth = Math.max(depth, depthOf(item, above, inFunctor));
      return depth;
    }
    if ('depth' in part) return (part as Nested).depth;
    const isFunctor = part instanceof Callable;
    const own = isFunctor || (part.userWords && !inFunctor) ? CODE_LEVELS : 0;
    if (above + own > MAX_DEPTH) throw tooDeep(call);
    depth = known?.get(part) ?? own + depthOf(part.parts(), above + own, isFunctor);
    if (above > 0 && own > 0) (known ??= new Map()).set(part, depth);
    return depth;
  };
  const depth = depthOf(root, 0);
  if (depth > MAX_DEPTH) throw tooDeep(call);
  return depth;
}

/** `view`, which a user asked for, once it and the `functors` that it applies are known not to be too deep. */
export function checkView<View extends Nested>(call: string, view: View, functors?: Part): View {
  view.depth = Math.max(view.depth, checkDepth(call, functors) + 1);
  if (view.depth > MAX_DEPTH) throw tooDeep(call);
  return view;
}

/** How many functions may be in the middle of being emitted, each waiting for the name of the next. */
const MAX_OPEN = 32;

let open = 0;

class Deferred extends Error {
  constructor(readonly source: Source) {
    super();
  }
}

/**
 * A function that may call a long chain of others. Past `MAX_OPEN` of them, the stack is unwound to the outermost, which
 * emits the deep one first and then starts again. An emitter remembers what it has finished, so each attempt gets further.
 */
export function chained(parts: () => readonly Part[], generate: () => Part): Source {
  const source: Source = {
    parts,
    emit(out) {
      if (open > MAX_OPEN) throw new Deferred(source);
      const isOutermost = open++ === 0;
      try {
        return isOutermost ? emitDeepestFirst(out, generate()) : out.text(generate());
      } finally {
        open--;
      }
    },
  };
  return source;
}

function emitDeepestFirst(out: Emitter, root: Part): string {
  const waiting = [root];
  for (;;) {
    try {
      const text = out.text(waiting.at(-1));
      if (waiting.pop() === root) return text;
    } catch (error) {
      if (!(error instanceof Deferred)) throw error;
      waiting.push(error.source);
    }
  }
}

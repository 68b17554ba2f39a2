/** Views and functors are walked by recursion, here and in shader compilers, so their depth is limited. */
import { ImpulseError } from '../core/errors.js';
import { isList, type Part, type Source } from '../codegen/source.js';
import { Range } from '../ranges/range.js';
import { Callable } from './callable.js';

/** The most levels. A view is one level above its ranges and its functors. */
const MAX_DEPTH = 1200;

/** A functor or a fragment is this many levels above what it interpolates, as it takes that much more of the stack. */
const CODE_LEVELS = 3;

/** The longest chain of functors or fragments. */
export const MAX_CODE_DEPTH = MAX_DEPTH / CODE_LEVELS;

function tooDeep(call: string): ImpulseError {
  const problem = `views and functors are nested more than ${MAX_DEPTH} levels deep, where a functor counts as ${CODE_LEVELS}; store an inner result in a vector.`;
  return new ImpulseError('limit-exceeded', call, problem);
}

/** Counts the levels in `root`, and throws as soon as there are too many. */
export function checkDepth(call: string, root: Part): number {
  let known: Map<Source, number> | undefined;
  const depthOf = (part: Part, above: number, inFunctor = false): number => {
    if (typeof part !== 'object') return 0;
    let depth = 0;
    if (isList(part)) {
      for (const item of part) depth = Math.max(depth, depthOf(item, above, inFunctor));
      return depth;
    }
    if (part instanceof Range) return part.depth;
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

/** Returns `view`, after checking its depth together with that of the `functors` that it applies. */
export function checkView<View extends Range>(call: string, view: View, functors?: Part): View {
  view.depth = Math.max(view.depth, checkDepth(call, functors) + 1);
  if (view.depth > MAX_DEPTH) throw tooDeep(call);
  return view;
}

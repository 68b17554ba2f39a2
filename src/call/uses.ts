/** Checks of a call's arguments as a whole: that they are usable, and where they are. */
import { ImpulseError } from '../core/errors.js';
import { Range } from '../ranges/range.js';
import { type Runtime, runtimeOf } from '../runtime/runtime.js';
import { Storage } from '../runtime/storage.js';
import { type Part, type Source, sourcesIn } from '../codegen/source.js';

/** @internal A call's arguments. Each range is listed under the name that error messages give it. */
export interface Uses {
  readonly reads?: Readonly<Record<string, Range | undefined>>;
  /** Ranges that are written, whether or not they are also read. */
  readonly writes?: Readonly<Record<string, Range | undefined>>;
  /** Functors and operands. */
  readonly others?: Part;
  /** `'exact'`: an output may be the very elements of an input. `'any'`: the caller rules out races itself. */
  readonly inPlace?: 'exact' | 'any';
  /** Ranges that are reached in any order, and so are never in place. */
  readonly scattered?: readonly string[];
  /** Two ranges whose overlap the caller has found to be safe. */
  readonly mayShare?: readonly string[];
  /** Every element of the outputs is replaced, so what went wrong with them before no longer matters. */
  readonly replaces?: boolean;
  /** The user's option, which is checked here. */
  readonly on?: unknown;
}

/** @internal Checks that all arguments are usable and belong together, and returns their runtime. */
export const locate = (call: string, uses: Uses): Runtime => checkUses(call, uses).runtime;

/** @internal Does what `locate` does, and also returns the sources that the arguments are made of and the size of their memory. */
export function checkUses(
  call: string,
  { reads, writes, others, on }: Uses,
): { runtime: Runtime; sources: Source[]; bytes: number } {
  const roots: Part[] = [others];
  for (const ranges of [reads, writes]) {
    for (const name in ranges) {
      const range = ranges[name];
      roots.push(range, range?.deviceLength);
    }
  }
  let runtime = on === undefined ? undefined : runtimeOf(call, 'on', on);
  let bytes = 0;
  const sources = sourcesIn(roots);
  for (const source of sources) {
    if (source instanceof Range) source.checkUsable(call);
    if (source instanceof Storage) {
      runtime = runtime ? joint(call, runtime, source.runtime) : source.runtime;
      bytes += source.bytes;
    }
  }
  if (!runtime)
    throw new ImpulseError(
      'invalid-argument',
      call,
      'no range owns memory, so say where to run with { on: gpu }.',
    );
  runtime.checkAlive(call);
  return { runtime, sources, bytes };
}

/** The runtime that can use the memory of both. */
function joint(call: string, a: Runtime, b: Runtime): Runtime {
  if (a === b || (a.backend.name === b.backend.name && (a.shared || b.shared))) return a.shared ? b : a;
  const problem =
    a.backend.name === b.backend.name
      ? 'the arguments belong to different contexts; read from one and write to the other.'
      : 'the arguments mix host and device memory; bring them together with copy.';
  throw new ImpulseError('context-mismatch', call, problem);
}

import type { Parameter } from './parameter.js';
import type { Bindable } from './signature.js';

/**
 * Anything that can appear in a kernel: a type, a range, a functor, a parameter, a piece of code.
 *
 * The contract that makes warm calls cheap: what `emit` writes depends only on what `parts` lists, and every
 * parameter and buffer that it mentions can be reached through `parts`. A warm call walks `parts` alone.
 */
export interface Source {
  /** @internal */
  parts(): readonly Part[];
  /** @internal */
  emit(out: Emitter): string;
  /** @internal The words in the code, which generated names avoid. Only code that a user wrote has this. */
  userWords?(): readonly string[];
}

/** Strings and numbers are emitted as they are, so they never come from a user. An array is emitted with one part on each line. */
export type Part = Source | string | number | boolean | undefined | readonly Part[];

/** Words moved by one access: a `u32`, a `vec2u` or a `vec4u`. */
export type Width = 1 | 2 | 4;

/**
 * `storeOwned` promises that no other invocation writes in the same 16 bytes, which lets a narrow store go
 * through a wide binding. `storeBits` replaces only some bits of a word, atomically. `atomic…` are WGSL's read-modify-write functions.
 */
export type Access = 'load' | 'store' | 'storeOwned' | 'storeBits' | `atomic${string}`;

/** The emulations that the host replaces with instructions of its own. */
export type Intrinsic =
  | `f64_${'add' | 'multiply' | 'divide' | 'square_root' | 'from_u32' | 'from_f32'}`
  | `u64_${'add' | 'subtract' | 'multiply' | 'divide' | 'shift_left' | 'shift_right' | 'is_below'}`
  | 'u32_wide_product'
  | 'f32_from_f64';

/** What a source may ask of the kernel builder. Each method returns WGSL text. */
export interface Emitter {
  readonly workgroupSize: number;
  /** All that shapes the kernel, which includes its element types. */
  readonly key: readonly unknown[];
  text(part: Part): string;
  /** Declares `keyword name rest` at module scope and returns the name. Equal declarations are merged. */
  declare(keyword: string, hint: string, rest: string): string;
  /** Declares a workgroup variable, which is never merged with another. This also declares that the kernel has barriers. */
  workgroup(hint: string, type: string, bytes: number): string;
  /** Adds to the kernel's `emulatedInstructions`. */
  countInstructions(count: number): void;
  /** Notes that the function of this name is an intrinsic. */
  markIntrinsic(name: string, intrinsic: Intrinsic): void;
  /** One word of a run-time parameter. */
  parameter(parameter: Parameter, word: number): string;
  /** A function `(index)` or `(index, words)` on a buffer, indexed in units of `width` words. */
  accessor(buffer: Bindable, access: Access, width: Width): string;
  /** A texture variable of a WGSL type. `layout` is passed on to the backend. */
  texture(texture: Bindable, writes: boolean, type: string, layout: object): string;
  /** Marks the start of a line of a user's code, so that a compiler message can be traced to it. */
  origin(origin: Origin): string;
}

export interface Origin {
  /** What the user wrote, such as `functor(v: f32)`. */
  readonly owner: string;
  readonly line: number;
  readonly text: string;
  /** Why the line was refused, if it was. The kernel then does not compile. */
  readonly problem?: string;
}

const ids = new WeakMap<object, number>();
let nextId = 0;

/** A small number that stands for an object, such as a template's strings, in cache keys. */
export function idOf(object: object): number {
  let id = ids.get(object);
  if (id === undefined) ids.set(object, (id = nextId++));
  return id;
}

export const isList = (part: Part): part is readonly Part[] => Array.isArray(part);

export const isSource = (part: Part): part is Source =>
  typeof part === 'function' || (typeof part === 'object' && !isList(part));

/** Every distinct source in or under `part`, but for element types. Most are new objects, which are quicker to search for than to hash. */
export function sourcesIn(part: Part, found: Source[] = []): Source[] {
  if (isList(part)) {
    for (const item of part) if (typeof item === 'object') sourcesIn(item, found);
  } else if (typeof part === 'object' && !found.includes(part)) {
    found.push(part);
    sourcesIn(part.parts(), found);
  }
  return found;
}

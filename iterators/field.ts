import { checkChoice } from '../src/core/arguments.js';
import { ImpulseError } from '../src/core/errors.js';
import type { Footprint } from '../src/ranges/footprint.js';
import { checkView } from '../src/functors/nesting.js';
import { checkRange, Range, type Reach } from '../src/ranges/range.js';
import type { FixedArray } from '../src/types/arrays.js';
import type { Complex } from '../src/types/complex.js';
import { type ElementType, isIndexed, type Member, memberIn } from '../src/types/element-type.js';
import type { Mat } from '../src/types/matrices.js';
import type { Struct } from '../src/types/struct.js';
import type { Tuple } from '../src/types/tuple.js';
import type { Vec } from '../src/types/vectors.js';
import { code, fn } from '../src/codegen/code.js';
import type { Part } from '../src/codegen/source.js';
import { mappedToBits } from './mapped.js';
import { Reindexed } from './reindexed.js';
import { Prefix } from './slice.js';
import { storedField } from './stored-field.js';
import { Zipped } from './zip.js';

type Positions<M> = { [K in keyof M as K extends `${infer N extends number}` ? N : never]: M[K] };

/** The members of `T`, by the names that `field` takes. */
export type FieldsOf<T extends ElementType> = T extends { readonly name: `struct(${string})` }
  ? T extends Struct<infer F>
    ? F
    : never
  : T extends Tuple<infer M>
    ? Positions<M>
    : T extends Complex<infer C>
      ? Record<'re' | 'im', C>
      : T extends Vec<infer C, infer N>
        ? Record<'x' | 'y' | (N extends 2 ? never : 'z') | (N extends 4 ? 'w' : never), C>
        : T extends Mat<infer C, 2 | 3 | 4, infer R>
          ? Record<number, Vec<C, R>>
          : T extends FixedArray<infer Item, number>
            ? Record<number, Item>
            : unknown;

/**
 * One member of each element: a struct's field by name, a tuple's member, an array's item or a matrix's column by
 * position, `'x'` to `'w'` of a vector, or `'re'` or `'im'`. It touches only that member's memory, so different fields
 * of one vector can be used in one call.
 *
 * @example
 * const lowest = reduce(field(field(particles, 'position'), 'y'), { op: minimum });
 */
export function field<
  T extends ElementType,
  R extends boolean,
  W extends boolean,
  Name extends keyof FieldsOf<T>,
>(range: Range<T, R, W>, name: Name): Range<Extract<FieldsOf<T>[Name], ElementType>, R, W> {
  const { type } = checkRange('field', 'the range', range);
  const { kind, members } = type.traits;
  if (!members || kind === 'scalar') {
    const problem = `${type.name} has no members; pass a range of structs, tuples, arrays, matrices, vectors or complex numbers.`;
    throw new ImpulseError('type-mismatch', 'field', problem);
  }
  const names = members.map((member, m) =>
    kind === 'tuple' || isIndexed(member) ? m : kind === 'complex' ? ['re', 'im'][m] : member.name,
  );
  const position = names.indexOf(checkChoice('field', 'the name', name, names));
  return checkView('field', project(range, members[position], position)) as never;
}

/** Views that only rearrange are rebuilt around the member, so that the choice reaches the memory under them. */
function project(range: Range, member: Member, position: number): Range {
  if (range instanceof Reindexed || range instanceof Prefix)
    return range.rebased((base) => project(base, member, position));
  if (range instanceof Zipped) return new Prefix(range.members[position], range);
  return storedField(range, member, position) ?? new ExtractedField(range, member);
}

/** A member of elements that can only be loaded and stored whole. */
class ExtractedField extends Range {
  constructor(
    private readonly base: Range,
    private readonly member: Member,
  ) {
    super(member.type, true, base.writable, base, [base]);
    if (base.readable) return;
    const problem = 'the range is write-only, so the other members could not be kept; write whole elements.';
    throw new ImpulseError('type-mismatch', 'field', problem);
  }

  parts(): readonly Part[] {
    return ['field', this.base, this.member.name];
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(first, end);
  }

  bits(): Range {
    return mappedToBits(this);
  }

  override footprints(writes: boolean): Footprint[] {
    return this.base.footprints(writes).map((whole) => ({ ...whole, partial: true }));
  }

  protected loader(): Part {
    return fn('load_field')`(i: u32) -> ${this.type} {
      return ${memberIn(code`${this.base.load}(i)`, this.member)};
    }`;
  }

  protected storer(owned: boolean): Part {
    return fn('store_field')`(i: u32, value: ${this.type}) {
      var whole = ${this.base.load}(i);
      ${memberIn('whole', this.member)} = value;
      ${owned ? this.base.storeOwned : this.base.store}(i, whole);
    }`;
  }
}

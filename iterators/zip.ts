import { ImpulseError } from '../src/core/errors.js';
import { commonExtent } from '../src/ranges/extent.js';
import { checkView } from '../src/functors/nesting.js';
import { checkRange, type Extent, makeQuad, quadOf, Range, type Reach } from '../src/ranges/range.js';
import type { ElementType } from '../src/types/element-type.js';
import { type Tuple, tuple } from '../src/types/tuple.js';
import { code, fn, list } from '../src/codegen/code.js';
import type { Part } from '../src/codegen/source.js';

/** @internal Several ranges side by side. Each must have at least `extent` elements. */
export class Zipped extends Range {
  constructor(
    readonly members: readonly Range[],
    extent: Extent,
  ) {
    const type = tuple(...members.map((member) => member.type));
    super(
      type,
      members.every(({ readable }) => readable),
      members.every(({ writable }) => writable),
      extent,
      members,
    );
  }

  parts(): readonly Part[] {
    return ['zip', this.bases];
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(first, end);
  }

  bits(): Range {
    return new Zipped(
      this.bases.map((member) => member.bits()),
      this,
    );
  }

  protected loader(): Part {
    return fn('load_zip')`(i: u32) -> ${this.type} {
      return ${this.type}(${list(this.bases.map((member) => code`${member.load}(i)`))});
    }`;
  }

  protected storer(owned: boolean): Part {
    return fn('store_zip')`(i: u32, value: ${this.type}) {
      ${this.bases.map((member, m) => code`${owned ? member.storeOwned : member.store}(i, value._${m});`)}
    }`;
  }

  protected override quadLoader(): Part {
    return fn('load_zip_quad')`(quad: u32) -> ${quadOf(this.type)} {
      ${this.bases.map((member, m) => code`let member${m} = ${member.loadQuad}(quad);`)}
      return ${makeQuad(this.type, (k) => code`${this.type}(${list(this.bases.map((_, m) => `member${m}[${k}]`))})`)};
    }`;
  }

  protected override quadStorer(): Part {
    return fn('store_zip_quad')`(quad: u32, values: ${quadOf(this.type)}) {
      ${this.bases.map((member, m) => code`${member.storeQuad}(quad, ${makeQuad(member.type, (k) => `values[${k}]._${m}`)});`)}
    }`;
  }
}

/** Shader compilers refuse expressions on types that nest much deeper. */
const MAX_TYPE_DEPTH = 100;

const depthOf = ({ traits: { members = [] } }: ElementType): number =>
  members.reduce((most, { type }) => Math.max(most, depthOf(type) + 1), 0);

type All<Flags> = [Flags] extends [true] ? true : false;

/**
 * Ranges of equal length as one range of tuples. A functor of n arguments takes the elements of a zip of n ranges.
 *
 * @example
 * transform(zip(x, y), z, plus);
 */
export function zip<Members extends [Range, ...Range[]] | Range[]>(
  ...ranges: Members
): Range<
  Tuple<{ [K in keyof Members]: Members[K]['type'] }>,
  All<Members[number]['readable']>,
  All<Members[number]['writable']>
> {
  if (ranges.length === 0)
    throw new ImpulseError('invalid-argument', 'zip', 'there are no ranges; pass at least one.');
  const named = ranges.map((range, m) => [`range ${m}`, checkRange('zip', `range ${m}`, range)] as const);
  if (ranges.some(({ type }) => depthOf(type) >= MAX_TYPE_DEPTH)) {
    const problem = `the tuples would be nested more than ${MAX_TYPE_DEPTH} deep; pass all the ranges to one zip.`;
    throw new ImpulseError('limit-exceeded', 'zip', problem);
  }
  return checkView('zip', new Zipped(ranges, commonExtent('zip', named))) as never;
}

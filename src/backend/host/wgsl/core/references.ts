/** Variables and the parts of them that can be read and written. */
import { times } from '../../../../core/math.js';
import type { Builder } from '../../ir/builder.js';
import { constant, isConstant, type Node } from '../../ir/program.js';
import type { Compilation } from './compilation.js';
import { checkLimit, fail } from './errors.js';
import { isConstructible, kindsOf, type Sequence, type Space, type Type } from './types.js';
import { runtimeValue, type Value, zeroOf } from './values.js';

/** After a run-time index, there is one choice for each place that it may mean. The last needs no condition. */
interface Choice {
  readonly when: Node;
  readonly start: number;
}

type Place =
  | { readonly in: 'registers'; readonly variables: readonly Node[]; readonly choices: readonly Choice[] }
  | { readonly in: 'memory'; readonly address: Node; readonly offset: number }
  | { readonly in: 'buffer'; readonly binding: number };

export interface Reference {
  readonly type: Type;
  readonly space: Space;
  readonly writable: boolean;
  readonly place: Place;
  /** Set for one component of a vector, which has no address. */
  readonly isComponent?: boolean;
}

/** An index into registers costs a select for each element, so a longer array stays there only while its indices are constant. */
const MAX_REGISTER_ARRAY = 4;
const MAX_REGISTERS = 128;

/** A long array in registers met a run-time index, so the kernel must be compiled again with such arrays in memory. */
export class NeedsMemory extends Error {}

function hasLongArray(type: Type): boolean {
  if (type.form === 'struct') return type.members.some((member) => hasLongArray(member.type));
  return type.form === 'array' && (type.count > MAX_REGISTER_ARRAY || hasLongArray(type.element));
}

export const atAddress = (type: Type, space: Space, offset: number, writable = true): Reference => ({
  type,
  space,
  writable,
  place: { in: 'memory', address: constant('u32', 0), offset },
});

/** A variable that holds nothing yet. Private ones are in memory, where every routine can reach them. */
export function allocate(
  compilation: Compilation,
  type: Type,
  space: Space,
  isIndexed = compilation.arraysInMemory,
): Reference {
  const { code, layout } = compilation;
  if (space === 'private' || type.size > MAX_REGISTERS || (isIndexed && hasLongArray(type))) {
    checkLimit('variables', layout.bytes + 4 * type.size, 'arrays with a total number of bytes');
    layout.isOrdered = true;
    return atAddress(type, space, layout.reserve(type.size));
  }
  const variables = kindsOf(type).map((kind) => code.variable(kind));
  const choices = [{ when: constant('bool', 1), start: 0 }];
  return { type, space, writable: true, place: { in: 'registers', variables, choices } };
}

export function initialise(code: Builder, variable: Reference, value?: Value): void {
  const { type, place } = variable;
  if (!value && place.in === 'memory' && type.size > 16) code.clear(place.offset, 4 * type.size);
  else write(code, variable, (value ?? zeroOf(type)).parts);
}

/** The part that begins `start` scalars in. */
export function partOf(whole: Reference, type: Type, start: number): Reference {
  const { place } = whole;
  const moved: Place =
    place.in === 'registers'
      ? { ...place, choices: place.choices.map((choice) => ({ ...choice, start: choice.start + start })) }
      : place.in === 'memory'
        ? { ...place, offset: place.offset + 4 * start }
        : place;
  return { ...whole, type, place: moved, isComponent: whole.type.form === 'vector' };
}

/** Enough for the strides of a long FFT. A margin is never copied, and is zeroed only for a kernel with a user's code. */
const MAX_MARGIN_WORDS = 2 ** 17;

/** `index` as a node plus a number up to `most`. */
function splitConstant(index: Node, most: number): [Node, number] {
  const k = index.op === 'add' ? index.args.findIndex(isConstant) : -1;
  const term = k < 0 ? Infinity : Number(index.args[k].value);
  if (term > most) return [index, 0];
  const [base, distance] = splitConstant(index.args[1 - k], most - term);
  return [base, distance + term];
}

/** An index out of range is clamped, so no access reaches another variable or buffer. */
export function elementOf(
  { code, layout }: Compilation,
  whole: Reference,
  { element, count }: Sequence,
  index: Node,
): Reference {
  const { place } = whole;
  const first = partOf(whole, element, 0);
  const from = (base: Node, position: Node, offset: number): Reference => {
    const address = code.op('add', base, code.op('mul', position, 4 * element.size));
    return { ...first, place: { in: 'memory', address, offset } };
  };
  if (place.in === 'buffer') {
    const [address, start, last] = (['address', 'first', 'last'] as const).map((field) =>
      code.header(layout.windowField(place.binding, field)),
    );
    // Indices that differ by a constant share one clamp. The margins take whatever that lets past the window.
    const [base, distance] = splitConstant(index, MAX_MARGIN_WORDS / element.size);
    layout.margins[place.binding] = Math.max(layout.margins[place.binding], distance);
    code.element(place.binding, index);
    return from(address, code.op('min', code.op('sub', base, start), last), 4 * element.size * distance);
  }
  const position = code.op('min', index, count - 1);
  if (isConstant(position)) return partOf(whole, element, Number(position.value) * element.size);
  if (place.in === 'memory') return from(place.address, position, place.offset);
  if (count > MAX_REGISTER_ARRAY) throw new NeedsMemory();
  const choices = place.choices.flatMap(({ when, start }) =>
    times(count, (k) => ({
      when: code.op('and', when, code.op('eq', position, k)),
      start: start + k * element.size,
    })),
  );
  return { ...first, place: { ...place, choices } };
}

export function read(code: Builder, { type, space, place, writable }: Reference): Node[] {
  if (place.in === 'registers') {
    const valueIn = ({ start }: Choice, k: number): Node => code.get(place.variables[start + k]);
    const [first, ...others] = place.choices;
    return times(type.size, (k) =>
      others.reduce(
        (value, choice) => code.select(choice.when, valueIn(choice, k), value),
        valueIn(first, k),
      ),
    );
  }
  if (place.in === 'buffer') return [];
  if (space === 'uniform' && isConstant(place.address))
    return kindsOf(type).map((kind, k) => code.bitcast(kind, code.header(place.offset + 4 * k)));
  return code.load(kindsOf(type), place.address, place.offset, !writable);
}

export function write(code: Builder, { place }: Reference, parts: readonly Node[]): void {
  if (place.in === 'memory') code.store(place.address, place.offset, parts);
  if (place.in !== 'registers') return;
  for (const { when, start } of place.choices) {
    parts.forEach((part, k) => {
      const variable = place.variables[start + k];
      code.set(variable, place.choices.length > 1 ? code.select(when, part, code.get(variable)) : part);
    });
  }
}

export function load(code: Builder, reference: Reference): Value {
  if (!isConstructible(reference.type)) fail(`cannot load a value of type '${reference.type.name}'`);
  return runtimeValue(reference.type, read(code, reference));
}

/** Random chains of views, conversions and built-in functors, each with its elements in plain JavaScript. */
import * as impulse from 'impulse-gpu';
import { compare, converted, F32, NUMBERS, type Numbers, type Value } from './numbers.js';

/** The types differ from one chain to the next, so they are checked only at run time. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export const untyped = impulse as Record<string, any>;

/** A whole number below `count`. */
export type Choose = (count: number) => number;

export const oneOf = <T>(choose: Choose, items: readonly T[]): T => items[choose(items.length)];

/** An element type, and the numbers in it. An element is modelled as the list of those. */
export interface Form {
  readonly type: impulse.ElementType;
  readonly leaves: readonly Numbers[];
  readonly kind: 'scalar' | 'vector' | 'complex' | 'struct' | 'tuple';
}

export interface Chain extends Form {
  readonly range: impulse.Readable;
  readonly elements: readonly Value[][];
  readonly text: string;
  /** Whether f32 arithmetic met a number that WGSL lets an adapter treat as it likes. */
  readonly loose: boolean;
}

const scalar = (numbers: Numbers): Form => ({ type: numbers.type, leaves: [numbers], kind: 'scalar' });

export function anyForm(choose: Choose, size: number): Form {
  const [a, b] = [oneOf(choose, NUMBERS), oneOf(choose, NUMBERS)];
  if (size === 1) return scalar(a);
  return oneOf<Form>(choose, [
    { type: untyped.vec2(a.type), leaves: [a, a], kind: 'vector' },
    { type: impulse.struct({ x: a.type, y: b.type }), leaves: [a, b], kind: 'struct' },
    { type: impulse.tuple(a.type, b.type), leaves: [a, b], kind: 'tuple' },
    ...(a.isFloat ? [{ type: untyped.complex(a.type), leaves: [a, a], kind: 'complex' } as const] : []),
  ]);
}

export function toJavaScript({ kind }: Form, [x, y]: readonly Value[]): unknown {
  return { scalar: x, vector: [x, y], tuple: [x, y], struct: { x, y }, complex: { re: x, im: y } }[kind];
}

/** All the numbers in what a read gave. */
export const flatten = (data: unknown): Value[] =>
  typeof data === 'object' ? Object.values(data!).flatMap(flatten) : [data as Value];

export const compareElements = (a: readonly Value[], b: readonly Value[]): number =>
  a.reduce<number>((verdict, leaf, k) => verdict || compare(leaf, b[k]), 0);

export const vectorOf = (gpu: impulse.Context, form: Form, elements: readonly Value[][]): impulse.Vector =>
  gpu.vector(form.type, elements.map((element) => toJavaScript(form, element)) as never);

function stored(gpu: impulse.Context, choose: Choose, form: Form, length: number): Chain {
  // A few values make runs and ties; a tame range makes sums and spectra that mean something.
  const tame = choose(3) === 0;
  const anyValue = (numbers: Numbers): Value =>
    tame ? converted(choose(6000) / 17 - 100, NUMBERS[3], numbers) : oneOf(choose, numbers.extremes);
  const pool = Array.from({ length: oneOf(choose, [3, 40]) }, () => form.leaves.map(anyValue));
  const elements = Array.from({ length }, () => oneOf(choose, pool));
  return { ...form, range: vectorOf(gpu, form, elements), elements, text: form.type.name, loose: false };
}

function counted(choose: Choose, length: number): Chain {
  const numbers = oneOf(choose, NUMBERS);
  const anyValue = () =>
    numbers.isFloat ? numbers.narrow(choose(4000) / 4 - 500) : oneOf(choose, numbers.extremes);
  const [start, step] = [anyValue(), anyValue()];
  const at = (i: number) =>
    numbers.isFloat ? Number(start) + i * Number(step) : BigInt(start) + BigInt(i) * BigInt(step);
  return {
    ...scalar(numbers),
    range: untyped.counting(numbers.type, length, { start, step }),
    elements: Array.from({ length }, (_, i) => [numbers.narrow(at(i))]),
    text: `counting(${numbers.type.name}, ${start}, ${step})`,
    loose: false,
  };
}

/** These work on two numbers or on two bigints. */
const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  multiplies: (a, b) => a * b,
  square: (a) => a * a,
  negate: (a) => -a,
  absolute: (a) => (a < 0 || Object.is(a, -0) ? -a : a),
};

export function calculate(name: string, numbers: Numbers, a: Value, b: Value): Value {
  if (!numbers.isFloat) return numbers.narrow(ARITHMETIC[name](BigInt(a) as never, BigInt(b) as never));
  const result = ARITHMETIC[name](Number(a), Number(b));
  return numbers.narrow(numbers.bits === 64 ? result : F32.narrow(result));
}

const isOrdinary = (value: Value) =>
  Math.abs(Number(value)) >= 2 ** -126 && Math.abs(Number(value)) < Infinity;

type Step = (chain: Chain, choose: Choose, gpu: impulse.Context) => Partial<Chain> | undefined;

const convert: Step = (chain, choose) => {
  const to = anyForm(choose, chain.leaves.length);
  const functor = impulse.convert(chain.type, to.type);
  const range =
    chain.range.writable && choose(2) === 0
      ? untyped.mapInputOutput(chain.range, functor, impulse.convert(to.type, chain.type))
      : untyped.map(chain.range, functor);
  const elements = chain.elements.map((leaves) =>
    leaves.map((v, k) => converted(v, chain.leaves[k], to.leaves[k])),
  );
  return { ...to, range, elements, text: `convert to ${to.type.name}` };
};

const arithmetic: Step = (chain, choose, gpu) => {
  const name = oneOf(
    choose,
    chain.kind === 'complex' ? ['plus', 'minus', 'negate'] : Object.keys(ARITHMETIC),
  );
  const isBinary = ARITHMETIC[name].length === 2;
  const other = isBinary ? stored(gpu, choose, chain, chain.range.length) : chain;
  let { loose } = chain;
  const elements = chain.elements.map((leaves, i) =>
    leaves.map((a, k) => {
      const [numbers, b] = [chain.leaves[k], other.elements[i][k]];
      const result = calculate(name, numbers, a, b);
      if (numbers.isFloat && numbers.bits < 64) loose ||= ![a, b, result].every(isOrdinary);
      return result;
    }),
  );
  const operands = isBinary ? impulse.zip(chain.range, other.range) : chain.range;
  return { range: untyped.map(operands, untyped[name]), elements, loose, text: name };
};

const extreme: Step = (chain, choose, gpu) => {
  if (chain.kind === 'vector') return undefined;
  const [name, sign] = oneOf(choose, [
    ['minimum', -1],
    ['maximum', 1],
  ] as const);
  const other = stored(gpu, choose, chain, chain.range.length);
  return {
    range: untyped.map(impulse.zip(chain.range, other.range), untyped[name]),
    elements: chain.elements.map((a, i) =>
      sign * compareElements(other.elements[i], a) > 0 ? other.elements[i] : a,
    ),
    text: name,
  };
};

const regroup: Step = (chain, choose, gpu) => {
  if (chain.kind !== 'scalar') {
    const k = choose(2);
    const name = chain.kind === 'tuple' ? k : (chain.kind === 'complex' ? ['re', 'im'] : 'xy')[k];
    const elements = chain.elements.map((leaves) => [leaves[k]]);
    return {
      ...scalar(chain.leaves[k]),
      range: untyped.field(chain.range, name),
      elements,
      text: `field ${name}`,
    };
  }
  const other = stored(gpu, choose, anyForm(choose, 1), chain.range.length);
  const range = impulse.zip(chain.range, other.range);
  return {
    range,
    type: range.type,
    kind: 'tuple',
    leaves: [...chain.leaves, ...other.leaves],
    elements: chain.elements.map((leaves, i) => [...leaves, ...other.elements[i]]),
    text: `zip with ${other.text}`,
  };
};

const rearrange: Step = ({ range, elements }, choose, gpu) => {
  const { length } = elements;
  const [cut, step] = [choose(Math.min(length, 6)), 1 + choose(3)];
  const indices = elements.map(() => choose(length));
  return oneOf<() => Partial<Chain>>(choose, [
    () => ({ text: 'reversed', range: impulse.reversed(range), elements: elements.toReversed() }),
    () => ({ text: `slice ${cut}`, range: impulse.slice(range, cut), elements: elements.slice(cut) }),
    () => ({
      text: `take`,
      range: impulse.take(range, length - cut),
      elements: elements.slice(0, length - cut),
    }),
    () => ({
      text: `strided ${step}`,
      range: impulse.strided(range, step),
      elements: elements.filter((_, i) => i % step === 0),
    }),
    () => ({
      text: 'permute',
      range: impulse.permute(range, gpu.vector(impulse.u32, indices)),
      elements: indices.map((i) => elements[i]),
    }),
  ])();
};

const STEPS = [convert, convert, convert, arithmetic, arithmetic, extreme, regroup, rearrange, rearrange];

/** A chain of at least one element. */
export function anyChain(gpu: impulse.Context, choose: Choose): Chain {
  const length = 1 + choose(oneOf(choose, [8, 40, 40, 700]));
  let chain =
    choose(6) === 0
      ? counted(choose, length)
      : stored(gpu, choose, anyForm(choose, choose(4) === 0 ? 2 : 1), length);
  for (let steps = 1 + choose(4); steps > 0; steps--) {
    const next = oneOf(choose, STEPS)(chain, choose, gpu);
    if (next) chain = { ...chain, ...next, text: `${chain.text}, ${next.text}` };
  }
  return chain;
}

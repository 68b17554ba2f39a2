import { ImpulseError, show } from '../core/errors.js';
import { roundUp, times } from '../core/math.js';
import { code } from '../codegen/code.js';
import { Parameter } from '../codegen/parameter.js';
import { type Emitter, idOf, type Part, type Source } from '../codegen/source.js';

/** The type of a range's elements: a TypeScript type, a WGSL type, a memory layout and a host codec in one. */
export interface ElementType<Value = unknown, Data = unknown> {
  /** How the type is written, such as `vec3(f32)`. */
  readonly name: string;
  /** Bytes from one stored element to the next. */
  readonly bytes: number;
  /** Never set. It carries the types of one value and of a whole vector's data. */
  readonly infer?: { readonly value: Value; readonly data: Data };
  /** @internal */
  readonly traits: Traits;
  /** @internal */
  parts(): readonly Part[];
  /** @internal */
  emit(out: Emitter): string;
}

/** An element type that can be called to make a typed value. */
export interface CallableType<Value, Data> extends ElementType<Value, Data> {
  (value: Value): TypedValue<this>;
}

/** One element of type `T` in JavaScript. */
export type ValueOf<T extends ElementType> = NonNullable<T['infer']>['value'];

/** What reading a vector of `T` gives. */
export type DataOf<T extends ElementType> = NonNullable<T['infer']>['data'];

/** @internal */
export type Operator =
  | 'plus'
  | 'minus'
  | 'multiplies'
  | 'divides'
  | 'modulus'
  | 'negate'
  | 'absolute'
  | 'squareRoot'
  | `${'bit' | 'logical' | 'shift'}${string}`;

/** @internal */
export interface Member {
  /** A field's name, or the index of an array's item or a matrix's column. */
  readonly name: string;
  readonly type: ElementType;
}

/** @internal Whether WGSL reaches the member by index. */
export const isIndexed = ({ name }: Member): boolean => /^\d/.test(name);

/** @internal The WGSL for one member of `value`. */
export const memberIn = (value: Part, member: Member): Part =>
  isIndexed(member) ? code`${value}[${member.name}]` : code`${value}.${member.name}`;

/** @internal How values sort. The functions take a value's stored words, since shaders may mishandle special floats. */
export interface Order {
  /** How many low bits of the key can differ. */
  readonly bits: number;
  /** Unsigned words, most significant first, that compare as the values do. Read it through `keyOf`. */
  key?(words: readonly Part[]): Part[];
  /** The bits of infinity. A float within one word gives these instead of `key`. */
  readonly infinity?: number;
  /** Only floats have it. */
  isNaN?(words: readonly Part[]): Part;
  readonly lowest: unknown;
  readonly highest: unknown;
}

/** @internal A typed array class. */
export interface ArrayClass {
  new (
    source: ArrayBuffer | number,
    offset?: number,
    length?: number,
  ): ArrayBufferView & { [index: number]: unknown; readonly length: number };
  readonly BYTES_PER_ELEMENT: number;
}

/** @internal Everything that the library knows about an element type. */
export interface Traits {
  readonly kind: 'scalar' | 'vector' | 'complex' | 'matrix' | 'array' | 'struct' | 'tuple' | 'words';
  readonly name: string;
  readonly bytes: number;
  readonly wgsl: Part;
  /** The WGSL type's size and alignment in bytes. */
  readonly size: number;
  readonly align: number;
  /** For a packed type, or one with a packed member: the type that holds its WGSL values in full. */
  readonly widened?: ElementType;
  /**
   * The value that stored words stand for, and the reverse. There are `wordsOf(type)` of them. A type narrower than a
   * word is in the low bits: `decode` ignores the rest, and `encode` clears it.
   */
  decode(words: readonly Part[]): Part;
  encode(value: Part): Part[];
  /** The type of the stored bits, as `bitsOf` gives it. The default is `u32`. */
  bits?(): ElementType;
  /** What a JavaScript value must be, for error messages. */
  readonly expects: string;
  accepts(value: unknown): boolean;
  write(view: DataView, offset: number, value: unknown): void;
  read(view: DataView, offset: number): unknown;
  /** Set if a vector's data is a typed array with `lanes` entries of `scalar` for each element, without padding. */
  readonly flat?: { readonly array: ArrayClass; readonly scalar?: ElementType; readonly lanes: number };
  /** The components, in the order that the WGSL constructor takes them. */
  readonly members?: readonly Member[];
  /** Where each member is stored, in bytes. */
  readonly offsets?: readonly number[];
  /** The JavaScript value with these members. */
  assemble?(members: unknown[]): unknown;
  readonly operators?: Partial<Record<Operator, (a: Part, b: Part) => Part>>;
  readonly order?: Order;
  /** A 64-bit number's `WideRules`. They are set once the application imports the type. */
  rules?: object;
  /** The multiplicative identity. */
  readonly one?: unknown;
  /** Converts a `u32`. */
  fromIndex?(index: Part): Part;
}

/** A value with its element type, such as `f32(2)`. In a functor it is a run-time parameter. */
export class TypedValue<T extends ElementType = ElementType> {
  /** @internal */
  readonly parameter: Parameter;

  /** @internal */
  constructor(
    readonly type: T,
    parameter: Parameter,
  ) {
    this.parameter = parameter;
  }

  get value(): ValueOf<T> {
    return this.type.traits.read(new DataView(Uint32Array.from(this.parameter.words).buffer), 0);
  }

  /** Calls already queued keep the old value. Later calls, and later replays of a recorded sequence, use the new one. */
  set value(value: ValueOf<T>) {
    checkValue(this.type.name, 'the value', this.type, value);
    this.parameter.words = toWords(this.type, value);
  }

  get [Symbol.toStringTag](): string {
    return `a value of ${this.type.name}`;
  }

  /** @internal */
  parts(): readonly Part[] {
    return ['value', this.type, this.parameter];
  }

  /** @internal */
  emit(out: Emitter): string {
    return out.text(
      this.type.traits.decode(times(wordsOf(this.type), (k) => out.parameter(this.parameter, k))),
    );
  }
}

/** @internal `value` must be one that the type accepts. Without it, all bits are zero. */
export function typedValue<T extends ElementType>(type: T, value?: unknown): TypedValue<T> {
  return new TypedValue(type, new Parameter('value', toWords(type, value)));
}

/** One buffer serves all values, because allocating one takes longer than the rest of a small call. */
let encoding: DataView | undefined;

function toWords(type: ElementType, value: unknown): number[] {
  const count = wordsOf(type);
  if (!encoding || encoding.byteLength < 4 * count) encoding = new DataView(new ArrayBuffer(4 * count));
  if (value !== undefined) type.traits.write(encoding, 0, value);
  const words: number[] = [];
  for (let k = 0; k < count; k++) {
    words.push(encoding.getUint32(4 * k, true));
    encoding.setUint32(4 * k, 0);
  }
  return words;
}

/** @internal */
export function checkValue(call: string, name: string, type: ElementType, value: unknown): void {
  if (type.traits.accepts(value)) return;
  throw new ImpulseError(
    'type-mismatch',
    call,
    `${name} is ${show(value)}; ${type.name} takes ${type.traits.expects}.`,
  );
}

const known = /* @__PURE__ */ new WeakSet<object>();

/** @internal */
export function defineType(traits: Traits): ElementType {
  const make = (value: unknown): TypedValue => {
    checkValue(traits.name, 'the value', type, value);
    return typedValue(type, value);
  };
  const parts = [`type${idOf(traits)}`];
  const type: ElementType = Object.assign(Object.defineProperty(make, 'name', { value: traits.name }), {
    bytes: traits.bytes,
    traits,
    parts: () => parts,
    emit: (out: Emitter) => out.text(traits.wgsl),
    [Symbol.toStringTag]: `the type ${traits.name}`,
  });
  known.add(type);
  return type;
}

const composites = /* @__PURE__ */ new Map<string, ElementType>();

/** @internal Composite types are structural: the same name always gives the same object. */
export function internType(name: string, describe: () => Omit<Traits, 'name'>): ElementType {
  let type = composites.get(name);
  if (!type) composites.set(name, (type = defineType({ ...describe(), name })));
  return type;
}

/** @internal */
export const isElementType = (value: unknown): value is ElementType => known.has(value as object);

/** @internal */
export function checkType(call: string, name: string, value: unknown): ElementType {
  if (isElementType(value)) return value;
  throw new ImpulseError(
    'invalid-argument',
    call,
    `${name} is ${show(value)}; pass an element type such as f32.`,
  );
}

/** @internal */
export const wordsOf = (type: ElementType): number => Math.ceil(type.bytes / 4);

/** @internal Bytes that one element of a workgroup array takes. */
export const workgroupStride = ({ traits }: ElementType): number => roundUp(traits.size, traits.align);

/** @internal */
export function workgroupArray(hint: string, type: ElementType, length: number): Source {
  return {
    parts: () => ['workgroup', type, length],
    emit: (out) => out.workgroup(hint, `array<${out.text(type)}, ${length}>`, length * workgroupStride(type)),
  };
}

/** @internal The type in which partial results are kept, so that they are rounded only once, at the end. */
export const widen = (type: ElementType): ElementType => type.traits.widened ?? type;

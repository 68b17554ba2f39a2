import type { Call } from '../../src/call/call.js';
import type { Range } from '../../src/ranges/range.js';
import { cachedTable } from '../../src/call/tables.js';
import { complex } from '../../src/types/complex.js';
import { type ElementType, type Operator, widen } from '../../src/types/element-type.js';
import { f32 } from '../../src/types/scalars.js';
import { f64 } from '../../src/types/wide/types.js';
import { code } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { FftPrecision } from './kinds.js';

/** f64 if any of the types holds a 64-bit number. */
export function precisionOf(...types: readonly (ElementType | undefined)[]): FftPrecision {
  const isWide = (type: ElementType): boolean =>
    type.traits.members?.some((member) => isWide(member.type)) ?? widen(type).bytes === 8;
  return types.some((type) => type && isWide(type)) ? 'f64' : 'f32';
}

/** Real and complex expressions in one precision, so that a solver is written once for both. */
export class Arithmetic {
  readonly real: ElementType;
  readonly complex: ElementType;

  constructor(readonly precision: FftPrecision) {
    const real = precision === 'f64' ? f64 : f32;
    this.real = real;
    this.complex = complex(real);
  }

  make(re: Part, im: Part = code`${this.real}()`): Source {
    return code`${this.complex}(${re}, ${im})`;
  }

  /** `z` must be a name. */
  conjugate(z: Part): Source {
    return this.make(code`${z}.x`, this.negate(code`${z}.y`));
  }

  negate(a: Part): Source {
    return this.onReals('negate', a);
  }

  /** `a`, which must be a name, negated where `condition` holds. */
  negateIf(a: Part, condition: Part): Source {
    return code`select(${a}, ${this.negate(a)}, ${condition})`;
  }

  onReals(operator: Operator, a: Part, b?: Part): Source {
    return code`(${this.real.traits.operators?.[operator]?.(a, b)})`;
  }

  add(a: Part, b: Part): Source {
    return code`(${this.complex.traits.operators?.plus?.(a, b)})`;
  }

  multiply(a: Part, b: Part): Source {
    return code`${this.complex.traits.operators?.multiplies?.(a, b)}`;
  }

  /** A real constant, as a run-time parameter. */
  number(value: number): Source {
    return this.precision === 'f64' ? f64(value) : f32(value);
  }

  /** Constants that `make` computes in f64, interleaved if `type` is complex. */
  table(call: Call, type: ElementType, key: string, make: () => Float64Array): Range {
    return cachedTable(call, type, `${key} ${type.name}`, () =>
      this.precision === 'f64' ? make() : Float32Array.from(make()),
    );
  }
}

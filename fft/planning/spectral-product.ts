/** The product of two spectra, as code for a pass to fuse. */
import { hullOf } from '../../iterators/as-strided.js';
import { Computed, reaching } from '../../iterators/computed.js';
import { product, times } from '../../src/core/math.js';
import type { Range, Reach } from '../../src/ranges/range.js';
import { comesBefore } from '../../src/types/order.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { add, div, mod, mul } from '../math/indices.js';
import { conjugated } from '../views/along-axis.js';
import type { Convolution } from './convolver.js';

/** The shapes of a convolution's three spectra. */
export type Spectra = Record<'input' | 'kernel' | 'output', readonly number[]>;

/** Multiplies by `spectrum`, which is the kernel's. */
export class SpectralProduct {
  constructor(
    private readonly math: Arithmetic,
    private readonly convolution: Pick<Convolution, 'matrixAxis' | 'correlate' | 'crossPower'>,
    private readonly spectra: Spectra,
    private readonly spectrum: Range,
  ) {}

  /** `fn(value, i) -> value`: one bin times the kernel's. */
  pointwise(conjugates: boolean): Source {
    const { math } = this;
    return fn('apply_kernel')`(value: ${math.complex}, i: u32) -> ${math.complex} {
      let product = ${this.normalized(math.multiply('value', this.kernelBin(this.indexIn('kernel'))))};
      return ${conjugates ? math.conjugate('product') : 'product'};
    }`;
  }

  /** The result's spectrum, where one input serves several kernels, or a matrix mixes several inputs. */
  gathered(input: Range): Range {
    const { math, spectra } = this;
    const { matrixAxis } = this.convolution;
    const order = matrixAxis === undefined ? 1 : spectra.input[matrixAxis];
    const terms = times(order, (column) =>
      math.multiply(
        code`${this.lookedUp(input, 'input')}(${this.indexIn('input', () => `${column}u`)})`,
        this.kernelBin(this.indexIn('kernel', (row) => add(mul(row, order), column))),
      ),
    );
    const load = this.normalized(terms.reduce((a, b) => math.add(a, b)));
    return new Computed('product', math.complex, { length: product(spectra.output) }, { load });
  }

  /** Where the result's bin `i` lies in another spectrum. `alongMatrix` maps the position along the matrix's axis. */
  private indexIn(operand: 'input' | 'kernel', alongMatrix?: (position: string) => string): Part {
    const { output, [operand]: sizes } = this.spectra;
    const terms: string[] = [];
    for (let axis = 0; axis < output.length; axis++) {
      if (sizes[axis] === 1) continue;
      const isPlain = (other: number): boolean =>
        other !== this.convolution.matrixAxis && sizes[other] === output[other];
      const first = axis;
      while (isPlain(axis) && axis + 1 < output.length && isPlain(axis + 1)) axis++;
      const quotient = div('i', product(output.slice(axis + 1)));
      const isOutermost = product(output.slice(0, first)) === 1;
      const position = isOutermost ? quotient : mod(quotient, product(output.slice(first, axis + 1)));
      terms.push(
        mul(isPlain(axis) ? position : (alongMatrix?.(position) ?? position), product(sizes.slice(axis + 1))),
      );
    }
    return add(...terms);
  }

  private kernelBin(index: Part): Part {
    const { spectrum, math } = this;
    return code`${this.lookedUp(this.convolution.correlate ? conjugated(spectrum, math) : spectrum, 'kernel')}(${index})`;
  }

  /** A spectrum, for a view of the result's bins to index with `indexIn`. */
  private lookedUp(spectrum: Range, operand: 'input' | 'kernel'): Source {
    if (this.convolution.matrixAxis !== undefined) return spectrum;
    const { output, [operand]: sizes } = this.spectra;
    return reaching(spectrum, (first, end): Reach[] => {
      const axes = output.map((size, axis) => ({
        size,
        stride: sizes[axis] === 1 ? 0 : product(sizes.slice(axis + 1)),
      }));
      return [[spectrum, ...hullOf(axes, 0, first, end)]];
    });
  }

  /** Cross-power normalisation keeps only the phase. A bin of zero stays zero. */
  private normalized(product: Part): Part {
    const { math } = this;
    if (!this.convolution.crossPower) return product;
    const over = (z: string, divisor: string): Part =>
      math.make(math.onReals('divides', `${z}.x`, divisor), math.onReals('divides', `${z}.y`, divisor));
    const squared = (part: string): Part => math.onReals('multiplies', part, part);
    return code`${fn('phase_only')`(z: ${math.complex}) -> ${math.complex} {
      let size = ${math.make(math.onReals('absolute', 'z.x'), math.onReals('absolute', 'z.y'))};
      let largest = select(size.x, size.y, ${comesBefore(math.real)}(size.x, size.y));
      var phase: ${math.complex};
      if (${comesBefore(math.real)}(${math.real}(), largest)) {
        let unit = ${over('z', 'largest')};
        let magnitude = ${math.onReals('squareRoot', math.onReals('plus', squared('unit.x'), squared('unit.y')))};
        phase = ${over('unit', 'magnitude')};
      }
      return phase;
    }`}(${product})`;
  }
}

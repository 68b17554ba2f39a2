/** Where a pass's lines lie in its source and its destination. */
import { product } from '../../src/core/math.js';
import { code, declare, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import type { Pass } from './pass.js';

/** `value`, whose least significant digit is in the last of `radices`, with its digits in the opposite order. */
function reverseDigits(value: string, radices: readonly number[]): string {
  const digits = radices.flatMap((radix, k) => {
    const [weight, place] = [product(radices.slice(0, k)), product(radices.slice(k + 1))];
    return radix === 1
      ? []
      : `${value}${place > 1 ? ` / ${place}u` : ''} % ${radix}u${weight > 1 ? ` * ${weight}u` : ''}`;
  });
  return digits.length > 1 ? `(${digits.join(' + ')})` : digits.length === 1 ? value : '0u';
}

/**
 * Where the first stage of a transform puts the results of `butterfly`, in units of its radix: each axis has its digits
 * reversed, and the axes keep their order.
 */
export function reversedButterfly(pass: Pass): string {
  const terms = digitsByAxis(pass).map(
    ({ radices, weight }) =>
      `${reverseDigits(`(butterfly / ${weight}u % ${product(radices)}u)`, radices)} * ${weight}u`,
  );
  return `(${terms.join(' + ')})`;
}

/** The value of `reversedButterfly`. */
export function reversedIndex(pass: Pass, butterfly: number): number {
  return digitsByAxis(pass).reduce((sum, { radices, weight }) => {
    let digits = Math.floor(butterfly / weight);
    const reversed = radices.reduceRight((value, radix) => {
      const digit = digits % radix;
      digits = (digits - digit) / radix;
      return value * radix + digit;
    }, 0);
    return sum + reversed * weight;
  }, 0);
}

function digitsByAxis({ stages: [first, ...rest] }: Pass): { radices: number[]; weight: number }[] {
  return [...new Set(rest.map(({ axisStride }) => axisStride))].map((stride) => ({
    radices: rest.filter(({ axisStride }) => axisStride === stride).map(({ radix }) => radix),
    weight: Math.max(stride / first.radix, 1),
  }));
}

/** `fn(index, mirror: bool) -> Line`: line `index` or, if `mirror`, its partner. */
export function lineLocator(pass: Pass): Source {
  const { axis, isFirst, isLast, span, lineLength, firstLength, kept } = pass;
  const Line = declare('struct', 'Line')` {
    source: u32,
    destination: u32,
    // Which bin of the shorter transforms this line merges.
    bin: u32,
  }`;
  const address = (length: number, position: string): string => {
    const along = `transform * ${length}u + ${position}`;
    return axis.inner > 1 ? `(${along}) * ${axis.inner}u + index % ${axis.inner}u` : along;
  };
  const workSpan = pass.compact(span);
  const place = isFirst
    ? code`let bin = 0u;
      let start = ${reverseDigits('line', pass.laterRadices)} * ${kept}u;`
    : code`${pass.paired && `if (mirror) { line = (${span}u - line) % ${span}u; }`}
      let column = line % ${workSpan}u;
      let bin = ${kept < firstLength ? `column / ${kept}u * ${firstLength}u + column % ${kept}u` : 'column'};
      let start = line / ${workSpan}u * ${workSpan * lineLength}u + column;`;
  return fn('locate_line')`(index: u32, mirror: bool) -> ${Line} {
    let transform = index / ${axis.inner * pass.linesPerTransform}u;
    var line = index${axis.inner > 1 && ` / ${axis.inner}u`} % ${pass.linesPerTransform}u;
    ${place}
    let source = ${isFirst ? address(axis.length, 'line') : address(pass.workLength, 'start')};
    let destination = ${address(pass.targetLength, isLast ? 'bin' : 'start')};
    return ${Line}(source, destination, bin);
  }`;
}

/** Where a pass's lines lie in its source and its destination. */
import { product } from '../../src/core/math.js';
import { code, declare, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { add, div, mod, mul } from '../math/indices.js';
import type { Pass } from './pass.js';

/** `value`, whose least significant digit is in the last of `radices`, with its digits in the opposite order. */
function reverseDigits(value: string, radices: readonly number[]): string {
  if (radices.filter((radix) => radix > 1).length === 1) return value;
  return add(
    ...radices.map((radix, k) =>
      mul(mod(div(value, product(radices.slice(k + 1))), radix), product(radices.slice(0, k))),
    ),
  );
}

/**
 * Where the first stage of a transform puts the results of `butterfly`, in units of its radix: each axis has its digits
 * reversed, and the axes keep their order.
 */
export const reversedButterfly = (pass: Pass, butterfly: string): string =>
  add(
    ...digitsByAxis(pass).map(({ radices, weight }) =>
      mul(reverseDigits(mod(div(butterfly, weight), product(radices)), radices), weight),
    ),
  );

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

/** `fn(index, mirror: bool) -> Line`: where line `index` lies or, if `mirror`, its mirror image. */
export function lineLocator(pass: Pass): Source {
  const { axis, isFirst, isLast, span, lineLength, firstLength, kept } = pass;
  const Line = declare('struct', 'Line')` {
    source: u32,
    destination: u32,
    // Which bin of the shorter transforms this line merges.
    bin: u32,
    // Where its transform starts in the destination.
    bin_zero: u32,
  }`;
  const address = (length: number, position: string): string =>
    add(mul(add(mul('transform', length), position), axis.inner), mod('index', axis.inner));
  const workSpan = pass.compact(span);
  const place = isFirst
    ? code`let bin = 0u;
      let start = ${mul(reverseDigits('line', pass.laterRadices), kept)};`
    : code`${pass.paired && `if (mirror) { line = (${span}u - line) % ${span}u; }`}
      let column = ${mod('line', workSpan)};
      let bin = ${kept < firstLength ? add(mul(div('column', kept), firstLength), mod('column', kept)) : 'column'};
      let start = ${mul(div('line', workSpan), workSpan * lineLength)} + column;`;
  return fn('locate_line')`(index: u32, mirror: bool) -> ${Line} {
    let transform = ${div('index', axis.inner * pass.linesPerTransform)};
    var line = ${mod(div('index', axis.inner), pass.linesPerTransform)};
    ${place}
    let source = ${isFirst ? address(axis.length, 'line') : address(pass.workLength, 'start')};
    let destination = ${address(pass.targetLength, isLast ? 'bin' : 'start')};
    return ${Line}(source, destination, bin, ${address(pass.targetLength, '0u')});
  }`;
}

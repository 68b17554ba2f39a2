/** Leaves additions of 0 and multiplications by 1 out of the index arithmetic in the library's own templates. */

/** Where a `u32` constant changes nothing. The patterns match the text on each side of its digits, and are removed with it. */
const IDENTITIES: readonly (readonly [value: number, before: RegExp, after: RegExp])[] = [
  [1, / [*/] $/, /^u\b/],
  [1, /(?<!% |~)$/, /^u \* /],
  [0, / (\+|-|<<|>>) $/, /^u\b(?!\s*[*/%])/],
  [0, /(?<=[([]|[,=] |return )$/, /^u \+ /],
];

/** `before`, `value` and `after` as one text, without `value` and its operator if those change nothing. */
export function spliceConstant(before: string, value: number, after: string): string {
  for (const [identity, left, right] of IDENTITIES) {
    if (value === identity && right.test(after) && left.test(before))
      return before.replace(left, '') + after.replace(right, '');
  }
  return `${before}${value}${after}`;
}

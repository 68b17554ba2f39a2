import { blankComments } from './user-code.js';

/** A brace, or the declaration of a local variable up to where its initializer or its end is. */
const BRACE_OR_LOCAL = /[{}]|\bvar(?:\s*<\s*function\s*,?\s*>\s*|\s+)[^\s:;=]+\s*:([^;={}]+)(?=;)/g;

/**
 * Writes out the zero value of each variable that a nested block declares without one. WGSL zeroes such a variable each
 * time round a loop, but Dawn on Vulkan and older versions of naga do so only once for each call of the function. The
 * number of lines stays the same.
 */
export function zeroLocals(wgsl: string): string {
  let [result, copied, depth] = ['', 0, 0];
  for (const { 0: match, 1: type, index } of blankComments(wgsl).matchAll(BRACE_OR_LOCAL)) {
    if (match === '{') depth++;
    else if (match === '}') depth--;
    else if (depth > 1) {
      const end = index + match.length;
      result += `${wgsl.slice(copied, end)} = ${type.trim().replace(/\s+/g, ' ')}()`;
      copied = end;
    }
  }
  return result + wgsl.slice(copied);
}

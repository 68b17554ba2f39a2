import type { Module } from './builder.js';

export type Explainable = Pick<Module, 'code' | 'origins'>;

/** Points a compiler's message about `line` of the module, from 1, at the line that the user wrote. */
export function explain({ code, origins }: Explainable, message: string, line = 0): string {
  const index = line - 1;
  // A complaint about a function as a whole, such as a missing return, is reported at its first or last line.
  const origin = origins[index] ?? origins[index + 1] ?? origins[index - 1];
  const place = origin
    ? `line ${origin.line} of ${origin.owner}:\n  ${origin.text}`
    : `line ${line} of the generated kernel:\n  ${code.split('\n').at(index)?.trim() ?? ''}`;
  return `the WGSL does not compile: ${message}\nFix ${place}`;
}

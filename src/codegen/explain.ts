import type { Module } from './builder.js';

export type Explainable = Pick<Module, 'code' | 'origins' | 'labels'>;

/** Points a compiler's message about `line` of the module, from 1, at the line that the user wrote. */
export function explain({ code, origins, labels }: Explainable, message: string, line = 0): string {
  const index = line - 1;
  const refused = origins.find((origin) => origin?.problem);
  // A complaint about a function as a whole, such as a missing return, is reported at its first or last line.
  const origin = refused ?? origins[index] ?? origins[index + 1] ?? origins[index - 1];
  const place = origin
    ? `line ${origin.line} of ${origin.owner}:\n  ${origin.text}`
    : `line ${line} of the generated kernel:\n  ${code.split('\n').at(index)?.trim() ?? ''}`;
  const problem = origin ? message.replace(/\w+/g, (name) => labels?.get(name) ?? name) : message;
  return `the WGSL does not compile: ${refused?.problem ?? problem}\nFix ${place}`;
}

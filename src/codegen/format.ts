/**
 * Brackets the number of an origin in emitted text. It is a control character, which no WGSL token holds, and it is
 * ASCII, so that it survives in a bundle that a page decodes in another encoding than UTF-8.
 */
export const ORIGIN_MARK = '\x1f';

// eslint-disable-next-line no-control-regex
const MARKED = /\x1f(\d+)\x1f/g;

/** Indents by braces, drops blank lines within blocks, and gives the origin, if any, that each line was marked with. */
export function format(text: string): { lines: string[]; marks: (number | undefined)[] } {
  const lines: string[] = [];
  const marks: (number | undefined)[] = [];
  let depth = 0;
  for (const raw of text.split('\n')) {
    let mark: number | undefined;
    const line = raw
      .replace(MARKED, (_, number: string) => {
        mark ??= Number(number);
        return '';
      })
      .trim();
    if (!line && (depth > 0 || lines.at(-1) === '')) continue;
    lines.push(line && '  '.repeat(Math.max(0, line.startsWith('}') ? depth - 1 : depth)) + line);
    marks.push(mark);
    const statement = line.split('//')[0];
    depth += statement.split('{').length - statement.split('}').length;
  }
  return { lines, marks };
}

import { readFileSync } from 'node:fs';
import * as impulse from 'impulse-gpu';
import { expect, test } from 'vitest';

const page = readFileSync(new URL('../../../docs/porting.md', import.meta.url), 'utf8');

test('every name that the porting tables give is exported', () => {
  const rows = page.slice(page.indexOf('## Algorithms')).match(/^\|.*\|$/gm)!;
  const names = rows.flatMap((row) =>
    Array.from(row.split('|')[2].matchAll(/ `+(\w+)[(`]/g), ([, name]) => name),
  );
  expect(names.length).toBeGreaterThan(120);
  expect(names.filter((name) => !(name in impulse))).toEqual([]);
});

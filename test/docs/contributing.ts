import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Writes the algorithm and the test of CONTRIBUTING.md into `folder`, as if they stood where the page puts them. */
export function writeContributingExample(root: string, folder: string) {
  const page = readFileSync(join(root, 'CONTRIBUTING.md'), 'utf8');
  const blockIn = (language: string, home: string) =>
    new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's')
      .exec(page)![1]
      .replace(/'(\.\.\/.*)'/g, (_, path: string) => JSON.stringify(resolve(root, home, path)));
  const [algorithm, test] = [join(folder, 'at-least.ts'), join(folder, 'at-least.test.ts')];
  writeFileSync(algorithm, blockIn('ts', 'primitives/algorithms'));
  writeFileSync(
    test,
    blockIn('js', 'test/primitives/algorithms').replace(
      'import { atLeast,',
      "import { atLeast } from './at-least.js';\nimport {",
    ),
  );
  return { algorithm, test };
}

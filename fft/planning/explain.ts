import { type PlanNode, total, totalOfPasses, workBytesOf } from '../solvers/problem.js';

function formatBytes(bytes: number): string {
  const unit = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** unit).toPrecision(4))} ${['B', 'KiB', 'MiB', 'GiB'][unit]}`;
}

/** The plan tree as indented text, with totals. */
export function explain(title: string, root: PlanNode): string {
  let passes = 0;
  const describe = ({ name, repeats = 1, ownPasses = [], children = [] }: PlanNode): string[] => [
    repeats > 1 ? `${name}, ${repeats} times` : name,
    ...[
      ...children.flatMap(describe),
      ...ownPasses.map(
        ({ description, bytesMoved }) => `pass ${++passes}: ${description}; moves ${formatBytes(bytesMoved)}`,
      ),
    ].map((line) => `  ${line}`),
  ];
  const tree = describe(root);
  const moved = formatBytes(totalOfPasses(root, ({ bytesMoved }) => bytesMoved));
  const memory = `work memory ${formatBytes(workBytesOf(root))}, tables ${formatBytes(total(root, ({ tableBytes }) => tableBytes))}`;
  return [title, ...tree, `${passes} ${passes === 1 ? 'pass' : 'passes'}, ${moved} moved, ${memory}`].join(
    '\n',
  );
}

import { nodesOf, type Solution } from './problem.js';

function formatBytes(bytes: number): string {
  const unit = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** unit).toPrecision(4))} ${['B', 'KiB', 'MiB', 'GiB'][unit]}`;
}

const total = <T>(items: readonly T[], amount: (item: T) => number | undefined): number =>
  items.reduce((sum, item) => sum + (amount(item) ?? 0), 0);

export const workBytesOf = (solution: Solution): number => total(nodesOf(solution), (node) => node.workBytes);

/** The plan tree as indented text, with totals. */
export function explain(title: string, solution: Solution): string {
  let passes = 0;
  const describe = ({ name, steps = [], children = [] }: Solution): string[] => [
    name,
    ...[
      ...children.flatMap(describe),
      ...steps.map(
        ({ description, bytesMoved }) => `pass ${++passes}: ${description}; moves ${formatBytes(bytesMoved)}`,
      ),
    ].map((line) => `  ${line}`),
  ];
  const tree = describe(solution);
  const nodes = nodesOf(solution);
  const moved = total(nodes, ({ steps = [] }) => total(steps, (step) => step.bytesMoved));
  const memory = `work memory ${formatBytes(workBytesOf(solution))}, tables ${formatBytes(total(nodes, (node) => node.tableBytes))}`;
  return [
    title,
    ...tree,
    `${passes} ${passes === 1 ? 'pass' : 'passes'}, ${formatBytes(moved)} moved, ${memory}`,
  ].join('\n');
}

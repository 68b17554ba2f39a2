/** The result of `gpu.profile`. It is imported on demand, and imports only types, so that it splits no chunk of a bundle. */
import type { TimedCall, TimedLaunch } from '../runtime/profiler.js';

/** One run of one kernel. */
export interface KernelProfile {
  readonly name: string;
  /** `NaN` if it could not be timed, which happens only in an encoder of your own. */
  readonly milliseconds: number;
}

/** One call of an algorithm, with the kernels that it ran. */
export interface CallProfile {
  readonly name: string;
  /** The labels that were given to `gpu.label` or to `kernel`, joined by ` / `. */
  readonly label?: string;
  /** The sum over its kernels. */
  readonly milliseconds: number;
  readonly kernels: readonly KernelProfile[];
}

/** How long each call and kernel took. `String(report)` is a table. */
export class ProfileReport {
  /** The device's own timestamps, or the clock around each kernel, which on a device includes a submit and a wait. */
  readonly timer: 'timestamp-query' | 'clock';
  /** The calls that ran a kernel, in the order that they were made. */
  readonly calls: readonly CallProfile[];
  /** The sum over the calls that could be timed. */
  readonly milliseconds: number;
  readonly #timed: readonly TimedCall[];

  /** @internal */
  constructor(timer: ProfileReport['timer'], timed: readonly TimedCall[]) {
    this.timer = timer;
    this.#timed = timed;
    this.calls = timed.map(({ name, label, launches }) => {
      const kernels = launches.map((launch) => ({ name: launch.name, milliseconds: durationOf(launch) }));
      return { name, ...(label && { label }), milliseconds: totalOf(kernels), kernels };
    });
    this.milliseconds = totalOf(this.calls.filter(({ milliseconds }) => !Number.isNaN(milliseconds)));
  }

  /** A table with a row for each call and, under it, for each of its kernels. Those with the same name share a row. */
  toString(): string {
    const row = (name: string, runs: readonly KernelProfile[], milliseconds = totalOf(runs)): string[] => {
      if (Number.isNaN(milliseconds)) return [name, String(runs.length), 'not timed', ''];
      const share = (100 * milliseconds) / (this.milliseconds || 1);
      return [name, String(runs.length), milliseconds.toFixed(3), `${share.toFixed(0)}%`];
    };
    const rows = groupBy(this.calls, titleOf).flatMap(([title, calls]) => {
      const kernels = calls.flatMap((call) => call.kernels);
      const byName = groupBy(kernels, ({ name }) => name);
      return [row(title, calls), ...byName.map(([name, runs]) => row(`  ${name}`, runs))];
    });
    const table = [
      ['Call and kernels', 'Runs', 'ms', 'Share'],
      ...rows,
      row('Total', this.calls, this.milliseconds),
    ];
    return `${aligned(table)}\nTimed with ${this.timer === 'clock' ? 'the clock' : 'timestamp queries'}.`;
  }

  /** JSON in Chrome's trace event format, which Perfetto opens. Each kernel is a slice within that of its call. */
  toTrace(): string {
    const threadName = {
      name: 'thread_name',
      ph: 'M',
      ...TRACK,
      args: { name: `impulse-gpu (${this.timer})` },
    };
    return JSON.stringify({ displayTimeUnit: 'ms', traceEvents: [threadName, ...slicesOf(this.#timed)] });
  }
}

const titleOf = ({ name, label }: Pick<CallProfile, 'name' | 'label'>): string =>
  label ? `${label}: ${name}` : name;

const totalOf = (items: readonly KernelProfile[]): number =>
  items.reduce((sum, { milliseconds }) => sum + milliseconds, 0);

/** A device's counter may be reset during a kernel, which then appears to end before it starts. */
const durationOf = ({ intervals }: TimedLaunch): number =>
  intervals.length === 0 ? NaN : intervals.reduce((sum, { start, end }) => sum + Math.max(end - start, 0), 0);

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups];
}

/** The first column is aligned left, and the others right. */
function aligned(rows: readonly string[][]): string {
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k].length), 0));
  const pad = (cell: string, k: number): string =>
    k === 0 ? cell.padEnd(widths[k]) : cell.padStart(widths[k]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

const TRACK = { pid: 1, tid: 1 };

/** Slices on one track must nest, so a kernel that overlaps the one before it is moved to start when that one ends. */
function slicesOf(calls: readonly TimedCall[]): object[] {
  const startOf = ({ launches }: TimedCall): number => launches[0].intervals[0].start;
  const timed = calls.filter(({ launches }) => launches.every(({ intervals }) => intervals.length > 0));
  timed.sort((a, b) => startOf(a) - startOf(b));
  const nanoseconds = (milliseconds: number): number => Math.round(milliseconds * 1e6);
  const slice = (name: string, cat: string, start: number, end: number): object => {
    return { name, cat, ph: 'X', ts: start / 1000, dur: (end - start) / 1000, ...TRACK };
  };
  let now = 0;
  return timed.flatMap((call) => {
    const advanceTo = (time: number): number => (now = Math.max(now, nanoseconds(time - startOf(timed[0]))));
    const first = advanceTo(startOf(call));
    const kernels = call.launches.map((launch) => {
      const start = advanceTo(launch.intervals[0].start);
      return slice(launch.name, 'kernel', start, (now += nanoseconds(durationOf(launch))));
    });
    return [slice(titleOf(call), 'call', first, now), ...kernels];
  });
}

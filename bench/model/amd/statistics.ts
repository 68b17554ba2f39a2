/** Reads what `RADV_DEBUG=shaderstats` prints for each pipeline. */

export interface Statistics {
  /** Vector registers for each invocation. */
  readonly registers: number;
  /** Vector and scalar registers that did not fit. */
  readonly spills: number;
  /** Bytes of global memory for a subgroup's spills, and for its private arrays that are not in registers. */
  readonly scratchBytes: number;
  readonly workgroupBytes: number;
  /** How many subgroups one SIMD unit can hold at once. */
  readonly waves: number;
  /** A loop's instructions count once. */
  readonly instructions: number;
}

/** The driver's log does not name pipelines, so these lines are put around the output for each. */
export const marksOf = (id: number): [begin: string, end: string] => [
  `begin kernel ${id}\n`,
  `end kernel ${id}\n`,
];

export function parseStatistics(log: string, id: number): Statistics {
  const [begin, end] = marksOf(id).map((mark) => log.indexOf(mark));
  return statisticsIn(log.slice(begin, end));
}

/** For a log without marks, from a program that compiles one pipeline at a time. */
export const parseAllStatistics = (log: string): Statistics[] =>
  log.split('*** SHADER STATS ***').slice(1).map(statisticsIn);

function statisticsIn(text: string): Statistics {
  const field = (name: string): number => {
    const match = new RegExp(`^${name}: (\\d+)$`, 'm').exec(text);
    if (!match) throw new Error(`The compiler printed no '${name}':\n${text}`);
    return Number(match[1]);
  };
  return {
    registers: field('VGPRs'),
    spills: field('Spilled VGPRs') + field('Spilled SGPRs'),
    scratchBytes: field('Scratch size'),
    workgroupBytes: field('LDS size'),
    waves: field('Subgroups per SIMD'),
    instructions: field('Instructions'),
  };
}

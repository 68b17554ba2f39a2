import type { Case, Suite } from './case.js';
import type { Measurement } from './measure.js';
import { isJudged, type Judged, type Verdict } from './verdict.js';

export interface CaseResult {
  name: string;
  measurements: Measurement[];
  /** Of the case's target, and then of its other targets. */
  verdicts: Verdict[];
}

/** Speedups over several cases. */
export interface Spread {
  geometricMean: number;
  worst: number;
  worstCase: string;
}

/** One comparison, over the cases of a suite in which it was judged against a correct rival. */
export interface Summary {
  suite: string;
  subject: string;
  rival: string;
  cases: number;
  speedup: Spread;
  firstCallSpeedup: Spread;
  /** The cases in which the rival's output was wrong. They are left out of the figures. */
  rivalWrongIn: string[];
  /** Set where the suite has a target for this comparison and all its cases were judged. */
  meanSpeedupAtLeast?: number;
}

/** What a run writes as JSON. Times are in milliseconds. */
export interface Results {
  adapter: string;
  isSoftware: boolean;
  kernels: string;
  node: string;
  runs: number;
  /** Whether the driver's shader cache was off. */
  cold: boolean;
  cases: CaseResult[];
  summaries: Summary[];
}

type Row = Judged & { name: string };

function spread(rows: Row[], figure: 'speedup' | 'firstCallSpeedup'): Spread {
  const [worst] = rows.toSorted((a, b) => a[figure] - b[figure]);
  const meanLog = rows.reduce((sum, row) => sum + Math.log(row[figure]), 0) / rows.length;
  return { geometricMean: Math.exp(meanLog), worst: worst[figure], worstCase: worst.name };
}

function summariseSuite(suite: Suite, members: Case[], results: CaseResult[]): Summary[] {
  const measured = results.filter(({ name }) => members.some((member) => member.name === name));
  return (measured.at(0)?.verdicts ?? []).flatMap((_, comparison) => {
    const judged = measured.flatMap(({ name, verdicts }) => {
      const verdict = verdicts[comparison];
      return isJudged(verdict) ? [{ ...verdict, name }] : [];
    });
    const rows = judged.filter((row) => !row.isRivalWrong);
    if (rows.length < 2) return [];
    const target = comparison === 0 ? suite : members[0].otherTargets?.[comparison - 1];
    return {
      suite: suite.name,
      subject: rows[0].subject,
      rival: rows[0].rival,
      cases: rows.length,
      speedup: spread(rows, 'speedup'),
      firstCallSpeedup: spread(rows, 'firstCallSpeedup'),
      rivalWrongIn: judged.filter((row) => row.isRivalWrong).map((row) => row.name),
      meanSpeedupAtLeast: judged.length === members.length ? target?.meanSpeedupAtLeast : undefined,
    };
  });
}

export function summarise(allCases: Case[], results: CaseResult[]): Summary[] {
  const suites = new Set(allCases.flatMap(({ suite }) => suite ?? []));
  const membersOf = (suite: Suite): Case[] => allCases.filter((each) => each.suite === suite);
  return [...suites].flatMap((suite) => summariseSuite(suite, membersOf(suite), results));
}

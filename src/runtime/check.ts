import type { Failure, Verdict } from '../backend/backend.js';
import { ImpulseError } from '../core/errors.js';

const MAX_CHECKS = 16;

type Outcome = Promise<ImpulseError | undefined> | ImpulseError | undefined;

/** Something that may turn out to have failed: a compilation, an allocation, a submit, a kernel's input. */
export class Check {
  pending = true;
  error?: ImpulseError;
  /** Never rejects. */
  readonly settled: Promise<void>;

  private resolve?: () => void;

  /** A check on work in a user's encoder may never settle. Only such a check has `sample`, which gives its state so far. */
  constructor(public sample?: () => Check) {
    this.settled = new Promise((resolve) => (this.resolve = resolve));
  }

  /** An outcome that is known already counts at once, so that the host can report it without waiting. */
  settle(outcome: Outcome): this {
    if (outcome instanceof Promise) {
      void outcome.then((error) => this.settle(error));
    } else {
      this.pending = false;
      this.error = outcome;
      this.sample = undefined;
      this.resolve?.();
    }
    return this;
  }

  static failed(error: ImpulseError): Check {
    return new Check().settle(error);
  }
}

export const toError = (call: string, failure: Failure): ImpulseError =>
  new ImpulseError(failure.code, call, failure.message);

/** Combines verdicts into one, which is the first failure among them. */
export function firstFailure(verdicts: readonly Verdict[]): Verdict {
  if (verdicts.length === 1) return verdicts[0];
  if (!verdicts.some((verdict) => verdict instanceof Promise)) return verdicts.find(Boolean);
  return Promise.all(verdicts.map(async (verdict) => verdict)).then((failures) => failures.find(Boolean));
}

/** Checks that are sure to settle, and fail if `checks` have failed by the end of the open command list. */
export const sampled = (checks: readonly Check[]): Check[] =>
  checks.map((check) => check.sample?.() ?? check);

/** The error of the first check that fails. */
export async function firstError(checks: readonly Check[]): Promise<ImpulseError | undefined> {
  for (const check of checks) {
    if (check.pending) await check.settled;
    if (check.error) return check.error;
  }
  return undefined;
}

/** Adds the checks that have not yet passed to `into`, once each. */
export function addOpen(into: Check[], checks: readonly Check[]): void {
  for (const check of checks) {
    if ((check.pending || check.error) && !into.includes(check)) into.push(check);
  }
}

/** Keeps a long chain of unread work from growing its list without bound. */
export function bounded(checks: readonly Check[]): readonly Check[] {
  return checks.length <= MAX_CHECKS ? checks : [combined(checks)];
}

function combined(checks: readonly Check[]): Check {
  const sample = checks.some((check) => check.sample) ? () => combined(sampled(checks)) : undefined;
  return new Check(sample).settle(mostLasting(checks));
}

/** An index or count out of range leaves every other element right, so it is reported once. Other failures last. */
export const isReportedOnce = (error: ImpulseError): boolean => error.code === 'out-of-range';

function mostLasting(checks: readonly Check[]): Outcome {
  if (checks.some(({ pending }) => pending))
    return Promise.all(checks.map(({ settled }) => settled)).then(() => mostLasting(checks));
  const errors = checks.flatMap(({ error }) => error ?? []);
  return errors.find((error) => !isReportedOnce(error)) ?? errors.at(0);
}

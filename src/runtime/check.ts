import type { Failure, Verdict } from '../backend/backend.js';
import { ImpulseError } from '../errors.js';

const MAX_CHECKS = 16;

/** Something that may turn out to have failed: a compilation, an allocation, a submit, a kernel's input. */
export class Check {
  pending = true;
  error?: ImpulseError;
  /** Never rejects. */
  readonly settled: Promise<void>;

  /** `wake`, if given, must be called before the check will settle. Only a read does so. */
  constructor(
    outcome: Promise<ImpulseError | undefined>,
    public wake?: () => void,
  ) {
    this.settled = outcome.then((error) => {
      this.pending = false;
      this.error = error;
    });
  }

  static failed(error: ImpulseError): Check {
    return Object.assign(new Check(Promise.resolve(error)), { pending: false, error });
  }
}

export const toError = (call: string, failure: Failure): ImpulseError =>
  new ImpulseError(failure.code, call, failure.message);

export function checksOf(call: string, verdict: Verdict): Check[] {
  return verdict ? [new Check(verdict.then((failure) => failure && toError(call, failure)))] : [];
}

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
  if (checks.length <= MAX_CHECKS) return checks;
  return [new Check(mostLasting(checks.filter(({ wake }) => !wake))), ...checks.filter(({ wake }) => wake)];
}

/** An index or count out of range leaves every other element right, so it is reported once. Other failures last. */
export const isReportedOnce = (error: ImpulseError): boolean => error.code === 'out-of-range';

async function mostLasting(checks: readonly Check[]): Promise<ImpulseError | undefined> {
  await Promise.all(checks.map(({ settled }) => settled));
  const errors = checks.flatMap(({ error }) => error ?? []);
  return errors.find((error) => !isReportedOnce(error)) ?? errors.at(0);
}

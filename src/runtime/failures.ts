import type { Failure, Verdict } from '../backend/backend.js';
import { ImpulseError } from '../core/errors.js';
import { Check, firstError } from './check.js';

/** The library's own frames come first in a trace, and an FFT has more of them than engines keep by default. */
const TRACE_FRAMES = 64;

/** A failure waits for this many reads in a row to end, since the next of them may be the one that reports it. */
const MAX_READS_AWAITED = 16;

/** Holds the present stack. Engines format it only if it is looked at. */
export function captureTrace(): Error {
  const engine = Error as { stackTraceLimit?: number };
  const limit = engine.stackTraceLimit;
  // `Reflect.set` does not throw where `Error` is frozen.
  if (limit) Reflect.set(engine, 'stackTraceLimit', Math.max(limit, TRACE_FRAMES));
  const trace = new Error();
  if (limit) Reflect.set(engine, 'stackTraceLimit', limit);
  return trace;
}

/** One run of a user's call, to which failures that are found later are traced back. */
export class CallSite {
  private errors?: Map<string, ImpulseError>;

  constructor(
    private readonly failures: Failures,
    readonly call: string,
    readonly trace?: Error,
    /** The call's name with the user's label. */
    readonly title = call,
  ) {}

  /** The same cause gives the same error, however many of the call's kernels or buffers it affects. */
  errorFor({ code, message }: Failure, call = this.call): ImpulseError {
    const cause = code === 'shader' ? message : code;
    let error = (this.errors ??= new Map<string, ImpulseError>()).get(cause);
    if (!error) {
      error = new ImpulseError(code, call, message);
      // Only V8 starts a stack with the name and the message.
      error.stack = (this.trace ?? captureTrace()).stack?.replace(/^Error.*\n/, () => `${String(error)}\n`);
      this.errors.set(cause, error);
      this.failures.add(error);
    }
    return error;
  }
}

/** The errors that a user has been given. Host vectors carry errors between contexts, so all contexts share this. */
const reported = /* @__PURE__ */ new WeakSet<ImpulseError>();

export const wasReported = ({ error }: Check): boolean => error !== undefined && reported.has(error);

/** Makes sure that each failure of a context reaches the user, either through a read or through `onError`. */
export class Failures {
  private readonly unreported = new Set<ImpulseError>();
  private readonly readers = new Set<Promise<unknown>>();
  private readonly unsettled = new Set<Promise<void>>();
  private isLossReported = false;
  private openCalls = 0;
  private openSite?: CallSite;

  constructor(
    private readonly onError: (error: ImpulseError) => void = (error) => {
      console.error(error);
    },
  ) {}

  /** Between `enterCall` and `leaveCall`, everything that can fail shares one site. */
  enterCall(): void {
    this.openCalls++;
  }

  /** Returns whether that was the outermost call. */
  leaveCall(): boolean {
    if (--this.openCalls > 0) return false;
    this.openSite = undefined;
    return true;
  }

  /** The site of the call that is running. The first use in a call takes a trace, which costs some microseconds. */
  siteOf(call: string): CallSite {
    if (this.openSite?.call === call) return this.openSite;
    const site = new CallSite(this, call, captureTrace());
    if (this.openCalls > 0) this.openSite = site;
    return site;
  }

  /** A check that fails if `verdict` does, unless one of `causes` has failed and so explains it. */
  checksOf(call: string, verdict: Verdict, causes: readonly Check[] = []): Check[] {
    if (!verdict) return [];
    const site = this.siteOf(call);
    if (!(verdict instanceof Promise)) return [Check.failed(site.errorFor(verdict))];
    const outcome = verdict.then(
      async (failure) => failure && ((await firstError(causes)) ?? site.errorFor(failure)),
    );
    return [this.expect(new Check().settle(outcome))];
  }

  /** Makes `deliver` wait for a check that is sure to settle. */
  expect(check: Check): Check {
    if (!check.pending) return check;
    const settled: Promise<void> = check.settled.then(() => void this.unsettled.delete(settled));
    this.unsettled.add(settled);
    return check;
  }

  /** Takes a new failure, which goes to `onError` unless something reports it soon. */
  add(error: ImpulseError): void {
    if (this.unreported.add(error).size === 1) void this.deliverWhenQuiet();
  }

  /** Marks `error` as about to reach the user, and returns it. */
  report(error: ImpulseError): ImpulseError {
    reported.add(error);
    if (error.code === 'device-lost') this.isLossReported = true;
    return error;
  }

  /** Rejects with the error of the first check that fails. */
  verify(checks: readonly Check[]): Promise<void> {
    return this.asReader(
      firstError(checks).then((error) => {
        if (error) throw this.report(error);
      }),
    );
  }

  /** Holds `onError` back until `reader` has ended, since it may report a failure itself. */
  asReader<T>(reader: Promise<T>): Promise<T> {
    const ended = reader.finally(() => this.readers.delete(ended));
    this.readers.add(ended);
    return ended;
  }

  /** Resolves when the readers under way have ended. */
  async readersEnded(): Promise<void> {
    await Promise.allSettled(this.readers);
  }

  /** Resolves when `onError` has been given all that went wrong with the work so far. */
  async deliver(): Promise<void> {
    if (this.unsettled.size > 0) await Promise.all(this.unsettled);
    if (this.unreported.size === 0) return;
    await this.readersEnded();
    this.deliverNow();
  }

  /** Called as the context is destroyed. From then on, the loss of its device is not reported. */
  close(): void {
    this.isLossReported = true;
  }

  private async deliverWhenQuiet(): Promise<void> {
    for (let reads = 0; reads === 0 || (this.readers.size > 0 && reads < MAX_READS_AWAITED); reads++) {
      await this.readersEnded();
      await new Promise((resolve) => setTimeout(resolve));
    }
    this.deliverNow();
  }

  private deliverNow(): void {
    for (const error of this.unreported) {
      if (reported.has(error) || (error.code === 'device-lost' && this.isLossReported)) continue;
      this.report(error);
      // A handler that throws then disturbs nothing here.
      queueMicrotask(() => {
        this.onError(error);
      });
    }
    this.unreported.clear();
  }
}

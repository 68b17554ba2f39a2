import type { Backend, Command, Memory, Verdict } from '../backend/backend.js';
import type { ImpulseError } from '../core/errors.js';
import { Check, firstError } from './check.js';
import type { CallSite } from './failures.js';

/** Unlike a command, a write goes between submits. */
interface Write {
  readonly kind: 'write';
  readonly to: Memory;
  readonly offset: number;
  readonly data: Uint8Array;
}

interface QueuedCommand {
  readonly call: string;
  readonly work: Command | Write;
  readonly needs: readonly Check[];
  /** Its share of the work that one submit may hold. */
  readonly load: number;
}

/** Work that was queued together and is submitted together, in several submits if one would run for long. */
export class CommandList {
  /** Fails if the backend refuses the command list for a reason that no command's own needs explain. */
  readonly check = new Check();
  /** The list is not submitted before this has settled, unless it is flushed. */
  gate?: Check;
  private readonly steps: QueuedCommand[] = [];
  private readonly closing: (() => void)[] = [];
  private readonly cleanups: (() => void)[] = [];
  private readonly outcomes: Promise<ImpulseError | undefined>[] = [];
  private refusal?: ImpulseError;

  /** `site` is where the first call in it was made. */
  constructor(
    readonly number: number,
    private readonly site: CallSite,
  ) {}

  get size(): number {
    return this.steps.length;
  }

  add(call: string, work: Command | Write, needs: readonly Check[], load = 0): void {
    this.steps.push({ call, work, needs, load });
  }

  /** Runs just before the command list is submitted, when it can still add steps at the end. */
  onClose(action: () => void): void {
    this.closing.push(action);
  }

  /** Runs just after the command list is submitted. */
  afterwards(action: () => void): void {
    this.cleanups.push(action);
  }

  pendingNeeds(): Check[] {
    const pendingNeeds = this.gate?.pending ? [this.gate] : [];
    for (const { needs } of this.steps) for (const need of needs) if (need.pending) pendingNeeds.push(need);
    return pendingNeeds;
  }

  /** Returns the number of submits that it took. */
  submit(backend: Backend): number {
    for (const action of this.closing) action();
    let submits = 0;
    let run: QueuedCommand[] = [];
    let load = 0;
    const send = (causes?: readonly Check[]): void => {
      if (run.length === 0) return;
      const calls = [...new Set(run.map(({ call }) => call))].join(', ');
      this.expect(calls, backend.submit(run.map(({ work }) => work as Command)), causes);
      submits++;
      run = [];
      load = 0;
    };
    for (const step of this.steps) {
      const { call, work, needs } = step;
      if (needs.some(({ error }) => error)) continue;
      if (work.kind === 'write') {
        send();
        this.expect(call, backend.write(work.to, work.offset, work.data), needs);
      } else if (needs.some(({ pending }) => pending)) {
        send();
        run.push(step);
        send(needs);
      } else {
        if (step.load > 0 && load + step.load > 1) send();
        load += step.load;
        run.push(step);
      }
    }
    send();
    for (const action of this.cleanups) action();
    const { outcomes } = this;
    this.check.settle(
      outcomes.length > 0 ? Promise.all(outcomes).then((errors) => errors.find(Boolean)) : this.refusal,
    );
    return submits;
  }

  /** Counts a verdict against the command list, unless one of `causes` has failed. */
  private expect(call: string, verdict: Verdict, causes: readonly Check[] = []): void {
    if (!(verdict instanceof Promise)) {
      this.refusal ??= verdict && this.site.errorFor(verdict, call);
      return;
    }
    this.outcomes.push(
      verdict.then(async (failure) =>
        failure && !(await firstError(causes)) ? this.site.errorFor(failure, call) : undefined,
      ),
    );
  }
}

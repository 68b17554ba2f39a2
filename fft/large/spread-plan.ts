import { areSameBoxes, type Box, rowBoxes, simplified } from '../../primitives/streaming/boxes.js';
import type { Contexts } from '../../primitives/streaming/contexts.js';
import { checkLength, HostArray, hostScratch } from '../../primitives/streaming/host-array.js';
import type { Round } from '../../primitives/streaming/round.js';
import { runJob } from '../../primitives/streaming/scheduler.js';
import { spreadOver, SpreadVector } from '../../primitives/streaming/spread-vector.js';
import { checkChoice } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import type { Functor } from '../../src/functors/callable.js';
import { checkNotAborted } from '../../src/core/long-job.js';
import { product } from '../../src/core/math.js';
import type { Complex } from '../../src/types/complex.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { DataInput } from '../../src/types/host-data.js';
import type { ComputedIn } from '../plans/element-types.js';
import type { FftDirection } from '../plans/transform.js';
import type { PerContext } from './callbacks.js';
import { type End, PhaseRunner } from './phase-runner.js';
import {
  type LargeCallback,
  type LargeExecuteOptions,
  type LargeFftOptions,
  LargePlan,
  LargeTransform,
  type TransformTypes,
} from './large-plan.js';
import { boxesAt, checkSharing, type SharedPhase, sharedPhases, type Sharing } from './shares.js';
import { type LargeFftKind, lengthBetween, callerShapes } from './phases.js';

/** Options of `spreadFftPlan`. */
export interface SpreadFftPlanOptions<
  K extends LargeFftKind = LargeFftKind,
  Load = LargeCallback,
  Store = LargeCallback,
> extends LargeFftOptions<K, Load, Store> {
  /** For a single complex line, two numbers that multiply to its length. By default they are as near as can be. */
  factors?: readonly [number, number];
  /** For a single complex line, how many strings its permuted spectrum has. The default is one for each context. */
  strings?: number;
}

/** Options of a spread plan's `execute`. */
export interface SpreadFftExecuteOptions extends LargeExecuteOptions {
  /**
   * `'natural'`, the default, gives each context a contiguous part of the result. `'permuted'` saves an exchange by
   * leaving each element where it was made, which is where the way back starts from.
   */
  order?: 'natural' | 'permuted';
}

type Returned<Callback, Otherwise> = Callback extends undefined
  ? Otherwise
  : Callback extends PerContext<Functor<never, infer R extends ElementType>>
    ? R
    : ElementType;

/** The elements that a spread plan makes of `T`s. */
type SpreadResult<K, Load, Store, T> = Returned<
  Store,
  K extends 'c2r' ? ComputedIn<Returned<Load, T>> : Complex<ComputedIn<Returned<Load, T>>>
>;

const CALL = 'spreadFftPlan';

/** A transform of data that lives on several contexts. */
export class SpreadFftPlan<
  out K extends LargeFftKind = LargeFftKind,
  out Load = unknown,
  out Store = unknown,
> extends LargePlan {
  private readonly sharing: Sharing;

  /** @internal */
  constructor(transform: LargeTransform, options: Pick<SpreadFftPlanOptions, 'factors' | 'strings'>) {
    super(transform);
    this.sharing = checkSharing(CALL, transform.problem, transform.contexts.length, options);
  }

  /** An input for the plan, of zeros or holding `data`, spread so that `execute` need not move it first. */
  spread<T extends ElementType>(type: T, data?: DataInput<T>): SpreadVector<T> {
    const { contexts, inputLength } = this.transform;
    this.checkAlive('spread');
    return spreadOver('spread', contexts, type, data ?? inputLength, (length) => {
      checkLength('spread', 'the data', { length, type }, inputLength);
      return boxesAt('source', this.phases()[0]) ?? this.naturalBoxes(0);
    });
  }

  /**
   * Transforms `input` into a new spread vector, which is yours to destroy. The input is never changed, and may not be
   * touched until the job has settled.
   */
  async execute<T extends ElementType>(
    input: SpreadVector<T>,
    options: SpreadFftExecuteOptions = {},
  ): Promise<SpreadVector<SpreadResult<K, Load, Store, T>>> {
    const { transform } = this;
    const { contexts } = transform;
    this.checkAlive('execute');
    const direction = transform.directionOf(options, ['order']);
    const { signal, onProgress, order = 'natural' } = options;
    checkChoice('execute', 'order', order, ['natural', 'permuted']);
    this.checkInput(input);
    checkNotAborted('execute', signal);

    const phases = this.phasesFrom(input);
    const made = boxesAt('target', phases[phases.length - 1]);
    const isInOrder = made?.every((box) => simplified(box).strides.join() === '1');
    const types = transform.typesFor(input.type);
    const boxes = made && (isInOrder || order === 'permuted') ? made : this.naturalBoxes(1);
    const output = new SpreadVector(contexts, types.output, boxes);
    const checkAlive = (): void => {
      this.checkAlive('execute');
    };
    try {
      const rounds = this.rounds(phases, types, direction, input, output);
      await runJob({ call: 'execute', devices: contexts, signal, onProgress, checkAlive }, rounds);
      return output as never;
    } catch (error) {
      output.destroy();
      throw error;
    }
  }

  private phases(inReverse?: boolean): SharedPhase[] {
    const { problem, contexts } = this.transform;
    return sharedPhases(problem, this.sharing, contexts.length, inReverse);
  }

  /** A complex transform runs its phases in whichever order starts from where the input lies. */
  private phasesFrom(input: SpreadVector): SharedPhase[] {
    const usual = this.phases();
    if (this.transform.problem.kind !== 'c2c' || liesAt('source', usual[0], input)) return usual;
    const reversed = this.phases(true);
    return liesAt('source', reversed[0], input) ? reversed : usual;
  }

  /** Whole transforms of a batch, whole rows of a single one, or any elements of a single line. */
  private naturalBoxes(side: 0 | 1): Box[] {
    const { problem, contexts } = this.transform;
    const [rows, ...rest] = callerShapes(problem)[side].slice(problem.batch === 1 ? 1 : 0);
    return rowBoxes(rows, product(rest), contexts.length);
  }

  /** Devices cannot reach one another's memory, so every exchange is an array on the host. */
  private rounds(
    phases: readonly SharedPhase[],
    types: TransformTypes,
    direction: FftDirection,
    input: SpreadVector,
    output: SpreadVector,
  ): Round[] {
    const through = (end: End, phase: SharedPhase, vector: SpreadVector): SpreadVector | HostArray =>
      liesAt(end, phase, vector) ? vector : hostScratch('execute', vector.type, vector.length);
    const from = through('source', phases[0], input);
    const to = through('target', phases[phases.length - 1], output);
    const between = phases
      .slice(1)
      .map(() => hostScratch('execute', types.math.complex, lengthBetween(phases[0].phase)));
    const places = [from, ...between, to];
    return [
      ...(from instanceof HostArray ? [input.transferRound('downloads', from)] : []),
      ...phases.map(({ phase, blocks }, k) =>
        sharedRound(
          new PhaseRunner(this.transform, phase, types),
          blocks,
          direction,
          places[k],
          places[k + 1],
        ),
      ),
      ...(to instanceof HostArray ? [output.transferRound('uploads', to)] : []),
    ];
  }

  private checkInput(input: unknown): void {
    const { contexts, inputLength } = this.transform;
    if (!(input instanceof SpreadVector)) {
      const problem = `input is ${show(input)}; pass a spread vector, such as plan.spread(type, data).`;
      throw new ImpulseError('invalid-argument', 'execute', problem);
    }
    if (input.contexts.length !== contexts.length || input.contexts.some((gpu, k) => gpu !== contexts[k])) {
      const problem =
        "input is spread over other contexts than the plan's; pass both the same ones, in the same order.";
      throw new ImpulseError('context-mismatch', 'execute', problem);
    }
    input.checkUsable('execute');
    checkLength('execute', 'input', input as SpreadVector, inputLength);
  }
}

function liesAt(end: End, phase: SharedPhase, { boxes }: SpreadVector): boolean {
  const wanted = boxesAt(end, phase);
  return wanted !== undefined && areSameBoxes(wanted, boxes);
}

/** Each end is on the devices already, or crosses from or to the host. */
function sharedRound(
  runner: PhaseRunner,
  blocks: SharedPhase['blocks'],
  direction: FftDirection,
  from: SpreadVector | HostArray,
  to: SpreadVector | HostArray,
): Round {
  const owners = [...blocks.keys()].filter((k) => product(blocks[k].shape) > 0);
  return {
    slabs: owners.length,
    owners,
    slab: (k) => ({
      uploads: from instanceof HostArray ? [runner.transferAt('source', blocks[owners[k]], from)] : [],
      downloads: to instanceof HostArray ? [runner.transferAt('target', blocks[owners[k]], to)] : [],
    }),
    open(allocate, gpu, k) {
      const [source, target] = (
        [
          ['source', from],
          ['target', to],
        ] as const
      ).map(([end, place]) =>
        place instanceof HostArray ? allocate(place.type, runner.lengthAt(end, blocks[k])) : place.parts[k],
      );
      const run = runner.open(gpu, allocate, direction);
      return {
        inputs: [source],
        outputs: [target],
        kept: [target],
        compute() {
          run(blocks[k], source, target);
        },
      };
    },
  };
}

/**
 * Plans a transform over several contexts, as cuFFT's multi-GPU plans do. A batch is shared out whole, and a single
 * transform takes one exchange between the devices.
 *
 * @example
 * const plan = spreadFftPlan([gpu0, gpu1], { kind: 'c2c', shape: [512, 512, 512] });
 * const spectrum = await plan.execute(plan.spread(complex(f32), field), { order: 'permuted' });
 * const back = await plan.execute(spectrum, { direction: 'inverse' });
 */
export function spreadFftPlan<
  K extends LargeFftKind,
  Load extends LargeCallback | undefined = undefined,
  Store extends LargeCallback | undefined = undefined,
>(contexts: Contexts, options: SpreadFftPlanOptions<K, Load, Store>): SpreadFftPlan<K, Load, Store> {
  return new SpreadFftPlan(new LargeTransform(CALL, contexts, options, ['factors', 'strings']), options);
}

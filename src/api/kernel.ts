/** Custom kernels, which users write as the statements of a compute shader. */
import { checkInteger, checkOptions } from '../core/arguments.js';
import { runCall } from '../call/call.js';
import type { CallOptions } from './context.js';
import { locate } from '../call/uses.js';
import { checkLabel, withLabel } from '../runtime/labels.js';
import { Fragment } from '../functors/fragment.js';
import { type Interpolation, userCode } from '../functors/template.js';
import { checkRange, type Range, sizeOf } from '../ranges/range.js';
import { u32 } from '../types/scalars.js';
import type { Entry } from '../codegen/builder.js';
import { code } from '../codegen/code.js';
import { uint } from '../codegen/parameter.js';
import type { Source } from '../codegen/source.js';

/** Options of `kernel`. */
export interface KernelOptions {
  /** Invocations in each workgroup. */
  workgroupSize: number;
  /** Names the kernel's dispatches in profiles and in a browser's tools. */
  label?: string;
}

/** A compute shader made by the `kernel` tag. */
export class Kernel {
  /** @internal */
  constructor(
    readonly workgroupSize: number,
    private readonly body: Source,
    private readonly label: string | undefined,
  ) {}

  /** @internal */
  get needs(): unknown {
    return this.body;
  }

  /** Queues the kernel with this many workgroups. The device's limit for one dispatch does not apply. */
  dispatch(workgroups: number, options: CallOptions = {}): void {
    const { body, workgroupSize } = this;
    checkOptions('dispatch', options, ['on']);
    checkInteger('dispatch', 'workgroups', workgroups, 0, 2 ** 32 / workgroupSize);
    const uses = { others: body, on: options.on };
    const args = { user: body, workgroupSize, workgroups: uint('workgroups', workgroups) };
    const run = (): void => {
      runCall('dispatch', uses, (call) => {
        call.launch(customKernel, args, workgroups);
      });
    };
    if (this.label) withLabel(locate('dispatch', uses), this.label, run);
    else run();
  }
}

function customKernel({
  user: body,
  workgroupSize,
  workgroups,
}: {
  user: Source;
  workgroupSize: number;
  workgroups: Source;
}): Entry {
  return {
    name: 'custom_kernel',
    workgroupSize,
    body: code`let index = group * ${workgroupSize}u + lane;
      if (group < ${workgroups}) {
        ${body}
      }`,
  };
}

/**
 * A template tag for the statements of a compute shader, with the same interpolation as `functor`. In scope are
 * `group`, the workgroup's number; `lane`, the invocation's index within it; and `index`, its index among all.
 *
 * @example
 * kernel({ workgroupSize: 64 })`
 *   if (index < ${lengthOf(y)}) { ${writer(y)}(index, ${x}(index) + ${x}(index + 1)); }
 * `.dispatch(Math.ceil(y.length / 64));
 */
export function kernel(
  options: KernelOptions,
): (strings: TemplateStringsArray, ...values: Interpolation[]) => Kernel {
  checkOptions('kernel', options, ['workgroupSize', 'label']);
  const label = checkLabel('kernel', options.label);
  const workgroupSize = checkInteger('kernel', 'workgroupSize', options.workgroupSize, 1);
  const setting = { names: ['group', 'lane', 'index'], argTypes: [u32, u32, u32], owner: () => 'a kernel' };
  return (strings, ...values) =>
    new Kernel(workgroupSize, userCode('kernel', strings, values, setting), label);
}

/** In a kernel or a functor, `${lengthOf(range)}` is its length as a `u32`: the true one, if that lives on the device. */
export function lengthOf(range: Range): Fragment {
  return new Fragment(sizeOf(checkRange('lengthOf', 'the range', range)), { typing: u32 });
}

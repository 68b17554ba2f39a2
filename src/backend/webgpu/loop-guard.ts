/**
 * Makes a driver that cuts loops short safe to use. Once an invocation has used up its iterations there, every later loop
 * ends after one. So each kernel gets a short last loop, and raises a flag if that ends early. The flag fails the submit.
 *
 * It is imported on demand, and imports only types, so that it splits no chunk of a bundle.
 */
import type { Module } from '../../codegen/builder.js';
import type {
  Backend,
  Command,
  Dispatch,
  Failure,
  Limits,
  Memory,
  Pipeline,
  Timestamps,
  Verdict,
} from '../backend.js';
import type { WebGpuBackend } from './webgpu-backend.js';

const CUT_SHORT: Failure = {
  code: 'limit-exceeded',
  message:
    'the driver cut the loops of a kernel short, as llvmpipe in Mesa 22.3 does after 65,535 iterations, so the results ' +
    "are wrong; install Mesa 25 or later, or pass backend: 'host' to createContext.",
};

/** The flag, then a word that stays zero, which keeps the length of the last loop from the compiler. */
const FLAG_BYTES = 8;

/** Lines keep their numbers, so that a compiler's error still finds the user's own. */
function withLastLoop(module: Module): Module {
  const entry = /@compute (@workgroup_size\([^)]*\))(\s*)fn main\((.*)\) \{/.exec(module.code);
  if (!entry) throw new Error(`${module.name} has no entry point to guard.`);
  const [header, size, gap, parameters] = entry;
  const plain = parameters.replace(/@builtin\(\w+\) /g, '');
  const code = `${module.code.replace(header, `${gap}fn loop_guard_kernel(${plain}) {`)}
@group(0) @binding(${module.bindings.length + 1}) var<storage, read_write> loop_guard_flag: array<atomic<u32>, 2>;

@compute ${size}
fn main(${parameters}) {
  loop_guard_kernel(${plain.replace(/: \w+/g, '')});
  let turns = 3u + atomicLoad(&loop_guard_flag[1]);
  var trail = 0u;
  for (var turn = 0u; turn < turns; turn++) { trail = 2u * trail + 1u; }
  if (trail != 7u) { atomicStore(&loop_guard_flag[0], 1u); }
}
`;
  return { ...module, code, bindings: [...module.bindings, { buffer: NaN, writes: true }] };
}

const withFlag = (dispatch: Dispatch, flag: Memory): Dispatch => ({
  ...dispatch,
  buffers: [...dispatch.buffers, flag],
});

export class LoopGuard implements Backend {
  readonly name = 'webgpu';
  readonly adapter: Backend['adapter'];
  readonly limits: Limits;
  readonly subgroups: boolean;
  readonly isDawn: boolean;
  readonly loss: Promise<Failure>;
  /** Cleared before each submit. */
  private readonly flag: Memory;
  /** For dispatches in a caller's encoder. Nothing says when those run, so once it is raised, every submit fails. */
  private encodedFlag?: Memory;

  constructor(private readonly inner: WebGpuBackend) {
    ({ adapter: this.adapter, subgroups: this.subgroups, isDawn: this.isDawn, loss: this.loss } = inner);
    const maxStorageBuffersPerShaderStage = inner.limits.maxStorageBuffersPerShaderStage - 1;
    this.limits = { ...inner.limits, maxStorageBuffersPerShaderStage };
    this.flag = inner.allocate(FLAG_BYTES).memory;
  }

  compile(module: Module, title?: string): { pipeline: Pipeline; verdict: Verdict } {
    return this.inner.compile(withLastLoop(module), title);
  }

  submit(commands: readonly Command[]): Verdict {
    const { inner, flag, encodedFlag } = this;
    const guarded = commands.map((each) => (each.kind === 'dispatch' ? withFlag(each, flag) : each));
    const flagsRead = (encodedFlag ? [flag, encodedFlag] : [flag]).map((from) =>
      new Promise<ArrayBuffer | Failure>((deliver) => {
        guarded.push({ kind: 'read', from, offset: 0, bytes: 4, deliver });
      }).then((result) => ('code' in result ? result : new Uint32Array(result)[0] ? CUT_SHORT : undefined)),
    );
    const verdicts = [inner.write(flag, 0, new Uint8Array(4)), inner.submit(guarded), ...flagsRead];
    return Promise.all(verdicts.map((verdict) => Promise.resolve(verdict))).then((all) => all.find(Boolean));
  }

  encode(target: object, dispatches: readonly Dispatch[]): void {
    const flag = (this.encodedFlag ??= this.inner.allocate(FLAG_BYTES).memory);
    this.inner.encode(
      target,
      dispatches.map((dispatch) => withFlag(dispatch, flag)),
    );
  }

  allocate(bytes: number, cached?: boolean, label?: string): { memory: Memory; verdict: Verdict } {
    return this.inner.allocate(bytes, cached, label);
  }

  free(memory: Memory): void {
    this.inner.free(memory);
  }

  window(memory: Memory, offset: number, bytes: number): Memory {
    return this.inner.window(memory, offset, bytes);
  }

  write(memory: Memory, offset: number, data: Uint8Array): Verdict {
    return this.inner.write(memory, offset, data);
  }

  createTimestamps(): Timestamps | undefined {
    return this.inner.createTimestamps();
  }

  idle(): Verdict {
    return this.inner.idle();
  }

  /** A caller's encoder may still hold the other flag, so that one is left to the garbage collector. */
  destroy(): void {
    this.inner.free(this.flag);
    this.inner.destroy();
  }
}

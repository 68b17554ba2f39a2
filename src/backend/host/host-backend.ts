import type { Module } from '../../codegen/builder.js';
import { explain } from '../../codegen/explain.js';
import { clamp } from '../../core/math.js';
import type {
  Backend,
  Command,
  Dispatch,
  Expendable,
  Failure,
  Memory,
  Pipeline,
  Timestamps,
  Verdict,
} from '../backend.js';
import { compileKernel } from './compile.js';
import { describeHost, HOST_LIMITS } from './profile.js';
import { runDispatches } from './run/dispatch.js';
import { clockTimestamps } from './run/stopwatch.js';
import { CompileError } from './wgsl/core/errors.js';

const bytesOf = (memory: Memory): Uint8Array<ArrayBuffer> => new Uint8Array(memory as ArrayBuffer);

/** Runs kernels on the calling thread, as WebAssembly. Memory is `ArrayBuffer`s, and every verdict is known at once. */
export class HostBackend implements Backend {
  readonly name = 'host';
  readonly adapter: Backend['adapter'];
  readonly limits = HOST_LIMITS;

  constructor(description = 'host CPU') {
    this.adapter = describeHost(description);
  }

  allocate(bytes: number): { memory: Memory; verdict: Verdict } {
    try {
      return { memory: new ArrayBuffer(bytes), verdict: undefined };
    } catch (error) {
      return { memory: new ArrayBuffer(0), verdict: outOfMemory(error) };
    }
  }

  free(): void {
    // The garbage collector does it, once no `.data` view is left.
  }

  write(memory: Memory, offset: number, data: Uint8Array): Verdict {
    const bytes = bytesOf(memory);
    // Memory that could not be allocated is empty, and has its verdict already.
    if (bytes.length > 0) bytes.set(data, offset);
    return undefined;
  }

  compile(module: Module): { pipeline: Pipeline; verdict: Verdict } {
    try {
      return { pipeline: compileKernel(module), verdict: undefined };
    } catch (error) {
      return { pipeline: {}, verdict: notCompiled(error, module) };
    }
  }

  submit(commands: readonly Command[]): Verdict {
    let done = 0;
    try {
      while (done < commands.length) done = perform(commands, done);
      return undefined;
    } catch (error) {
      const failure = outOfMemory(error);
      for (const command of commands.slice(done)) if (command.kind === 'read') command.deliver(failure);
      return failure;
    }
  }

  run(dispatches: readonly Dispatch[], expendable: Expendable): Failure | undefined {
    try {
      runDispatches(dispatches, expendable);
      return undefined;
    } catch (error) {
      return outOfMemory(error);
    }
  }

  createTimestamps(): Timestamps {
    return clockTimestamps();
  }

  idle(): Verdict {
    return undefined;
  }

  destroy(): void {
    // It holds nothing.
  }
}

/** Runs the command at `start`, with any dispatches that follow a dispatch. Returns where it stopped. */
function perform(commands: readonly Command[], start: number): number {
  const command = commands[start];
  let end = start + 1;
  if (command.kind === 'copy') {
    const { from, fromOffset, to, toOffset, bytes } = command;
    bytesOf(to).set(bytesOf(from).subarray(fromOffset, fromOffset + bytes), toOffset);
  } else if (command.kind === 'read') {
    command.deliver((command.from as ArrayBuffer).slice(command.offset, command.offset + command.bytes));
  } else {
    const run = [command];
    while (canJoin(run, commands.at(end))) run.push(commands[end++] as Dispatch);
    runDispatches(run.map(direct));
  }
  return end;
}

/** A run is planned as a whole, so it cannot hold both an indirect dispatch and the one that writes its size. */
function canJoin(run: readonly Dispatch[], next: Command | undefined): boolean {
  if (next?.kind !== 'dispatch') return false;
  const { indirect } = next;
  return !indirect || !run.some(({ buffers }) => buffers.includes(indirect.memory));
}

function direct(dispatch: Dispatch): Dispatch {
  if (!dispatch.indirect) return dispatch;
  const [count] = new Uint32Array(dispatch.indirect.memory as ArrayBuffer, dispatch.indirect.offset, 1);
  return { ...dispatch, workgroups: clamp(count, 1, dispatch.workgroups) };
}

function outOfMemory(error: unknown): Failure {
  if (!(error instanceof RangeError)) throw error;
  return { code: 'out-of-memory', message: `the host is out of memory (${error.message}); split the data.` };
}

function notCompiled(error: unknown, module: Module): Failure {
  if (error instanceof CompileError) {
    const { code, message, offset } = error;
    const line = offset === undefined ? undefined : module.code.slice(0, offset).split('\n').length;
    return { code, message: code === 'shader' || line ? explain(module, message, line) : message };
  }
  if (typeof WebAssembly !== 'undefined' && !(error instanceof WebAssembly.CompileError)) throw error;
  const remedy =
    "Use an engine with WebAssembly SIMD, and allow 'wasm-unsafe-eval' in a content security policy.";
  return {
    code: 'unsupported',
    message: `the host could not compile WebAssembly (${String(error)}). ${remedy}`,
  };
}

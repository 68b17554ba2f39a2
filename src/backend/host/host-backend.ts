import { ImpulseError } from '../../errors.js';
import type { Module } from '../../wgsl/builder.js';
import type { Backend, Command, Memory, Verdict } from '../backend.js';

const bytesOf = (memory: Memory): Uint8Array<ArrayBuffer> => new Uint8Array(memory as ArrayBuffer);

/** Holds host vectors, in `ArrayBuffer`s. It moves bytes and runs no kernels. */
export class HostBackend implements Backend {
  readonly name = 'host';
  readonly adapter = { description: 'host memory', vendor: '', architecture: '', software: true };
  readonly limits = {
    maxBufferSize: 2 ** 31,
    maxStorageBufferBindingSize: 2 ** 31,
    maxStorageBuffersPerShaderStage: 64,
    maxComputeWorkgroupStorageSize: 16384,
    maxComputeInvocationsPerWorkgroup: 256,
    maxComputeWorkgroupSizeX: 256,
    maxComputeWorkgroupsPerDimension: 2 ** 31,
  };

  allocate(bytes: number): { memory: Memory; verdict: Verdict } {
    return { memory: new ArrayBuffer(bytes), verdict: undefined };
  }

  free(): void {
    // The garbage collector does it.
  }

  write(memory: Memory, offset: number, data: Uint8Array): Verdict {
    bytesOf(memory).set(data, offset);
    return undefined;
  }

  compile({ name }: Module): never {
    throw new ImpulseError(
      'unsupported',
      name,
      'host vectors only hold data; copy them to a device vector to compute.',
    );
  }

  submit(commands: readonly Command[]): Verdict {
    for (const command of commands) {
      if (command.kind === 'copy') bytesOf(command.to).set(bytesOf(command.from).subarray(0, command.bytes));
      if (command.kind === 'read') {
        command.deliver((command.from as ArrayBuffer).slice(command.offset, command.offset + command.bytes));
      }
    }
    return undefined;
  }

  idle(): Verdict {
    return undefined;
  }

  destroy(): void {
    // It holds nothing.
  }
}

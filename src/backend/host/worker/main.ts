/** The entry point of a worker: a host backend that takes its orders by message. */
import type { Command, Failure, Verdict } from '../../backend.js';
import { HostBackend } from '../host-backend.js';
import type { Handle, Reply, Request, SentCommand } from './messages.js';
import { workerThreads } from './threads.js';

const backend = new HostBackend();
const objects = new Map<number, object>();

const MISSING: Failure = {
  code: 'context-mismatch',
  message:
    "a worker was given memory that it does not have; make a callback's vectors on the context that it is for.",
};

function find(handle: object): object {
  const found = objects.get((handle as Handle).id);
  if (!found) throw new ReferenceError(MISSING.message);
  return found;
}

function keep({ id }: Handle, object: object, verdict: Verdict): Verdict {
  if (!verdict) objects.set(id, object);
  return verdict;
}

function resolve(command: SentCommand, results: ArrayBuffer[]): Command {
  if (command.kind === 'dispatch') {
    const { pipeline, buffers, indirect } = command;
    return {
      ...command,
      pipeline: find(pipeline),
      buffers: buffers.map(find),
      indirect: indirect && { ...indirect, memory: find(indirect.memory) },
    };
  }
  if (command.kind === 'copy') return { ...command, from: find(command.from), to: find(command.to) };
  const place = results.push(new ArrayBuffer(0)) - 1;
  const { into, offset, bytes } = command;
  const from = find(command.from);
  if (into) {
    results[place] = into;
    return { kind: 'copy', from, fromOffset: offset, to: into, toOffset: 0, bytes };
  }
  const deliver = (result: ArrayBuffer | Failure): void => {
    if (result instanceof ArrayBuffer) results[place] = result;
  };
  return { ...command, from, deliver };
}

function serve(request: Request, results: ArrayBuffer[]): Verdict {
  switch (request.kind) {
    case 'allocate': {
      const { memory, verdict } = backend.allocate(request.bytes);
      return keep(request.memory, memory, verdict);
    }
    case 'compile': {
      const { pipeline, verdict } = backend.compile(request.module);
      return keep(request.pipeline, pipeline, verdict);
    }
    case 'free':
      objects.delete(request.memory.id);
      return undefined;
    case 'write':
      results.push(request.data);
      return backend.write(find(request.memory), request.offset, new Uint8Array(request.data));
    case 'submit':
      return backend.submit(request.commands.map((command) => resolve(command, results)));
  }
}

const port = workerThreads()?.parentPort ?? (globalThis as unknown as MessagePort);

port.addEventListener('message', ({ data }: MessageEvent<Request>) => {
  const results: ArrayBuffer[] = [];
  let failure: Failure | undefined;
  try {
    // The host knows every verdict at once.
    failure = serve(data, results) as Failure | undefined;
  } catch (error) {
    if (!(error instanceof ReferenceError)) throw error;
    failure = MISSING;
  }
  port.postMessage({ failure, results } satisfies Reply, results);
});

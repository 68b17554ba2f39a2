import { type Source, sourcesIn } from '../codegen/source.js';
import { checkInteger } from '../core/arguments.js';
import { ImpulseError } from '../core/errors.js';
import { Storage } from '../runtime/storage.js';

/** The bytes of elements `start` up to `end`, through the runtime that holds the memory under `range`. */
export function readRange(
  range: Source & { readonly length: number; readonly deviceLength?: Source },
  start = 0,
  end = range.length,
): Promise<ArrayBuffer> {
  checkInteger('read', 'end', end, 0, range.length);
  checkInteger('read', 'start', start, 0, end);
  const storage = sourcesIn([range, range.deviceLength]).find((source) => source instanceof Storage);
  if (storage) return storage.runtime.transfers.download(range, start, end);
  const problem = 'the range owns no memory, so it has nowhere to run; read gpu.vector(range) instead.';
  throw new ImpulseError('invalid-argument', 'read', problem);
}

/** What passes between a `WorkerBackend` and its worker. Memory and pipelines go by number. */
import type { Module } from '../../../codegen/builder.js';
import type { Copy, Dispatch, Failure, Read } from '../../backend.js';

export interface Handle {
  readonly id: number;
}

/** A command whose memory and pipeline are handles. A read may bring the buffer for its result. */
export type SentCommand = Dispatch | Copy | (Omit<Read, 'deliver'> & { readonly into?: ArrayBuffer });

export type Request =
  | { readonly kind: 'allocate'; readonly memory: Handle; readonly bytes: number }
  | { readonly kind: 'free'; readonly memory: Handle }
  | { readonly kind: 'write'; readonly memory: Handle; readonly offset: number; readonly data: ArrayBuffer }
  | { readonly kind: 'compile'; readonly pipeline: Handle; readonly module: Module }
  | { readonly kind: 'submit'; readonly commands: readonly SentCommand[] };

/** Each request gets one, in order. */
export interface Reply {
  readonly failure?: Failure;
  /** What a submit's reads gave, or the buffer that a write came in. */
  readonly results: readonly ArrayBuffer[];
}

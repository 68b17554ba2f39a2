/** What passes between a `WorkerBackend` and its worker. Memory and pipelines go by number. */
import type { Module } from '../../../wgsl/builder.js';
import type { Copy, Dispatch, Failure, Read } from '../../backend.js';

export interface Handle {
  readonly id: number;
}

/** A command whose memory and pipeline are handles. */
export type SentCommand = Dispatch | Copy | Omit<Read, 'deliver'>;

export type Request =
  | { readonly kind: 'allocate'; readonly memory: Handle; readonly bytes: number }
  | { readonly kind: 'free'; readonly memory: Handle }
  | { readonly kind: 'write'; readonly memory: Handle; readonly offset: number; readonly data: Uint8Array }
  | { readonly kind: 'compile'; readonly pipeline: Handle; readonly module: Module }
  | { readonly kind: 'submit'; readonly commands: readonly SentCommand[] };

/** Each request gets one, in order. */
export interface Reply {
  readonly failure?: Failure;
  /** What a submit's reads gave. */
  readonly results: readonly ArrayBuffer[];
}

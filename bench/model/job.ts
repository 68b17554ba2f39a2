import type { Context } from '../../index.js';
import type { Work } from './model.js';

export interface Job {
  readonly name: string;
  /** Uploads the data. Called only if the job is selected. */
  readonly prepare: (gpu: Context) => Work;
}

/** One channel of sound, with full scale at ±1. */
export interface Recording {
  samples: Float32Array;
  sampleRate: number;
}

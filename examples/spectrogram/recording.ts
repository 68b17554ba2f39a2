/** One channel of sound, with full scale at ±1. */
export interface Recording {
  samples: Float32Array;
  sampleRate: number;
  /** The file ends before its header says it does; `samples` holds what is there. */
  truncated?: boolean;
  /** Set if the channels cancel, so that `samples` is this one alone, counted from 1. */
  onlyChannel?: number;
}

export function warningsAbout({ truncated, onlyChannel }: Recording): string[] {
  return [
    ...(truncated ? ['shorter than its header says; using what is there'] : []),
    ...(onlyChannel ? [`its channels cancel each other; using channel ${onlyChannel} alone`] : []),
  ];
}

/** The average of the channels or, if that has under half the energy that unrelated ones would leave, the loudest. */
export function mixDown(channels: readonly Float32Array[]): Pick<Recording, 'samples' | 'onlyChannel'> {
  const count = channels.length;
  if (count === 1) return { samples: channels[0] };
  const average = channels[0].map((_, i) => {
    let sum = 0;
    for (const channel of channels) sum += channel[i];
    return sum / count;
  });
  const energies = channels.map(energyOf);
  const ifUnrelated = energies.reduce((sum, energy) => sum + energy) / count ** 2;
  if (energyOf(average) >= ifUnrelated / 2) return { samples: average };
  const loudest = energies.reduce((best, energy, k) => (energy > energies[best] ? k : best), 0);
  return { samples: channels[loudest], onlyChannel: loudest + 1 };
}

/** A constant offset is left out, since it is not sound. */
function energyOf(samples: Float32Array): number {
  const mean = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  return samples.reduce((sum, sample) => sum + (sample - mean) ** 2, 0);
}

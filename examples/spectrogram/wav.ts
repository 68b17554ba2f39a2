import { mixDown, type Recording } from './recording.js';
import { findChunks } from './riff.js';
import { readFormat } from './wav-format.js';

/** Past this, a float sample's power could overflow an f32. */
const LARGEST_SAMPLE = 1e12;

/** Decodes a WAV file and mixes its channels into one. An error's message says what is wrong with the file. */
export function decodeWav(bytes: Uint8Array): Recording {
  const chunks = findChunks(bytes);
  const { channels, sampleRate, blockBytes, slotBytes, sampleAt } = readFormat(chunks);
  const length = Math.floor(chunks.data.byteLength / blockBytes);
  if (length === 0) throw new Error('the file holds no samples');
  const decoded = Array.from({ length: channels }, (_, channel) =>
    new Float32Array(length).map((_, i) => {
      const sample = sampleAt(i * blockBytes + channel * slotBytes);
      if (Math.abs(sample) <= LARGEST_SAMPLE) return sample;
      throw new Error(`sample ${i} is ${sample}, which is not audio`);
    }),
  );
  return { ...mixDown(decoded), sampleRate, truncated: chunks.truncated };
}

import wavefile from 'wavefile';
import type { Recording } from './recording.js';

export interface WavRecording extends Recording {
  /** The file ends before its header says it does; `samples` holds what is there. */
  truncated: boolean;
}

/** The chunks that wavefile parses but does not declare. */
interface Wav extends wavefile.WaveFile {
  fmt: {
    audioFormat: number;
    numChannels: number;
    sampleRate: number;
    bitsPerSample: number;
    subformat: number[];
  };
  data: { chunkSize: number; samples: Uint8Array };
}

/** `depth` is wavefile's name for the encoding; a decoded value `v` stands for `(v - zero) / fullScale`. */
interface Encoding {
  depth: string;
  zero: number;
  fullScale: number;
}

const FORMAT = { pcm: 1, float: 3, aLaw: 6, muLaw: 7, extensible: 0xfffe };

/** Past this, a float sample's power could overflow an f32. */
const LARGEST_SAMPLE = 1e12;

/** Decodes a WAV file and averages its channels. An error's message says what is wrong with the file. */
export function decodeWav(bytes: Uint8Array): WavRecording {
  const wav = parse(bytes);
  const { numChannels: channels, sampleRate, bitsPerSample } = wav.fmt;
  if (!channels || !sampleRate) throw new Error('the header gives no channel count or no sample rate');
  const encoding = encodingOf(wav.fmt);

  // wavefile includes the byte that pads a chunk of odd size.
  const stored = wav.data.samples.subarray(0, wav.data.chunkSize);
  const blockBytes = channels * Math.ceil(bitsPerSample / 8);
  const length = Math.floor(stored.length / blockBytes);
  if (length === 0) throw new Error('the file holds no samples');
  const interleaved = unpack(stored.subarray(0, length * blockBytes), encoding, wav.container);

  const samples = new Float32Array(length);
  for (let i = 0; i < length; i++) {
    let sum = 0;
    for (let channel = 0; channel < channels; channel++) sum += interleaved[i * channels + channel];
    samples[i] = (sum / channels - encoding.zero) / encoding.fullScale;
    if (!(Math.abs(samples[i]) <= LARGEST_SAMPLE))
      throw new Error(`sample ${i} is ${samples[i]}, which is not audio`);
  }
  // RF64 keeps its sizes in another chunk.
  const truncated = wav.container !== 'RF64' && stored.length < wav.data.chunkSize;
  return { samples, sampleRate, truncated };
}

function parse(bytes: Uint8Array): Wav {
  const signature = String.fromCharCode(...bytes.subarray(0, 12));
  if (!/^(RIFF|RIFX|RF64).{4}WAVE$/s.test(signature)) throw new Error('not a WAV file');
  try {
    return new wavefile.WaveFile(bytes) as Wav;
  } catch (cause) {
    throw new Error('the WAV header is damaged or cut short', { cause });
  }
}

function encodingOf({ audioFormat, subformat, bitsPerSample: bits }: Wav['fmt']): Encoding {
  // Big-endian files put the code in either half of the subformat's first word.
  const format =
    audioFormat === FORMAT.extensible ? subformat[0] & 0xffff || subformat[0] >>> 16 : audioFormat;
  if (format === FORMAT.pcm && bits > 0 && bits <= 32) {
    // Samples are left-justified in whole bytes, and unsigned only when that is one byte.
    const width = 8 * Math.ceil(bits / 8);
    return { depth: String(width), zero: width === 8 ? 128 : 0, fullScale: 2 ** (width - 1) };
  }
  if (format === FORMAT.float && bits === 32) return { depth: '32f', zero: 0, fullScale: 1 };
  if (format === FORMAT.float && bits === 64) return { depth: '64', zero: 0, fullScale: 1 };
  if (format === FORMAT.aLaw && bits === 8) return { depth: '8a', zero: 0, fullScale: 2 ** 15 };
  if (format === FORMAT.muLaw && bits === 8) return { depth: '8m', zero: 0, fullScale: 2 ** 15 };
  throw new Error(`WAV format ${format} at ${bits} bits is not supported; convert the file to PCM or float`);
}

/** Decodes under a plain header, since wavefile reads any extensible file as integers. */
function unpack(bytes: Uint8Array, { depth }: Encoding, container: string): ArrayLike<number> {
  const plain = new wavefile.WaveFile() as Wav;
  plain.fromScratch(1, 8000, depth, [], { container: container === 'RIFX' ? 'RIFX' : 'RIFF' });
  plain.data.samples = bytes;
  if (depth === '8a') plain.fromALaw();
  if (depth === '8m') plain.fromMuLaw();
  return plain.getSamples(true, Float32Array);
}

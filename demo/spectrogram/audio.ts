import { mixDown, type Recording } from '../../examples/spectrogram/recording.js';
import { isWav } from '../../examples/spectrogram/riff.js';
import { UnsupportedFormat } from '../../examples/spectrogram/wav-format.js';
import { decodeWav } from '../../examples/spectrogram/wav.js';
import { messageOf } from '../panel.js';

/** The browser resamples a file to this. */
const FILE_RATE = 44_100;
const MICROPHONE_SECONDS = 4;

/** A WAV file as `npm start` reads it, or any other format that the browser decodes, as one channel. */
export async function decodeAudio(file: File): Promise<Recording> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  let problem = `${file.name} is not audio that this browser can decode; try WAV, MP3 or FLAC.`;
  if (isWav(bytes)) {
    try {
      return await resampled(decodeWav(bytes));
    } catch (cause) {
      problem = `${file.name}: ${messageOf(cause)}`;
      if (!(cause instanceof UnsupportedFormat)) throw new Error(problem, { cause });
    }
  }
  try {
    return await decodeInBrowser(bytes.buffer);
  } catch (cause) {
    throw new Error(problem, { cause });
  }
}

async function decodeInBrowser(bytes: ArrayBuffer): Promise<Recording> {
  const audio = await new OfflineAudioContext(1, 1, FILE_RATE).decodeAudioData(bytes);
  const channels = Array.from({ length: audio.numberOfChannels }, (_, k) => audio.getChannelData(k));
  return { ...mixDown(channels), sampleRate: audio.sampleRate };
}

/** Browsers filter properly only when they decode, so the samples go through a file. A rate that is refused is kept. */
async function resampled(recording: Recording): Promise<Recording> {
  const { samples, sampleRate } = recording;
  const ascii = new TextEncoder();
  const [FLOAT_MONO, BLOCK_AND_BITS] = [3 + (1 << 16), 4 + (32 << 16)];
  const file = new Blob([
    ascii.encode('RIFF'),
    Uint32Array.of(36 + samples.byteLength),
    ascii.encode('WAVEfmt '),
    Uint32Array.of(16, FLOAT_MONO, sampleRate, 4 * sampleRate, BLOCK_AND_BITS),
    ascii.encode('data'),
    Uint32Array.of(samples.byteLength),
    samples.slice(),
  ]);
  const decoded = await decodeInBrowser(await file.arrayBuffer()).catch(() => undefined);
  return decoded?.samples.length ? { ...recording, ...decoded } : recording;
}

/** Calls `hear` with the last few seconds of sound, again and again until `signal` aborts. */
export async function listen(hear: (recording: Recording) => void, signal: AbortSignal): Promise<void> {
  const processing = { autoGainControl: false, echoCancellation: false, noiseSuppression: false };
  const stream = await navigator.mediaDevices.getUserMedia({ audio: processing });
  const context = new AudioContext();
  try {
    await context.audioWorklet.addModule(new URL('tap.js', import.meta.url));
    const tap = new AudioWorkletNode(context, 'tap', {
      numberOfOutputs: 0,
      channelCount: 1,
      channelCountMode: 'explicit',
    });
    const samples = new Float32Array(MICROPHONE_SECONDS * context.sampleRate);
    tap.port.onmessage = ({ data }: MessageEvent<Float32Array>) => {
      samples.copyWithin(0, data.length).set(data, samples.length - data.length);
      if (!signal.aborted) hear({ samples, sampleRate: context.sampleRate });
    };
    context.createMediaStreamSource(stream).connect(tap);
    if (!signal.aborted) await new Promise((resolve) => (signal.onabort = resolve));
  } finally {
    for (const track of stream.getTracks()) track.stop();
    await context.close();
  }
}

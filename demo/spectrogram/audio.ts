import type { Recording } from '../../examples/spectrogram/recording.js';

/** The browser resamples a file to this. */
const FILE_RATE = 44_100;
const MICROPHONE_SECONDS = 4;

/** Any format that the browser decodes, with its channels averaged. */
export async function decodeAudio(file: File): Promise<Recording> {
  let audio: AudioBuffer;
  try {
    audio = await new OfflineAudioContext(1, 1, FILE_RATE).decodeAudioData(await file.arrayBuffer());
  } catch (cause) {
    throw new Error(`${file.name} is not audio that this browser can decode; try WAV, MP3 or FLAC.`, {
      cause,
    });
  }
  const { length, numberOfChannels, sampleRate } = audio;
  const samples = new Float32Array(length);
  for (let channel = 0; channel < numberOfChannels; channel++) {
    audio.getChannelData(channel).forEach((sample, i) => (samples[i] += sample / numberOfChannels));
  }
  return { samples, sampleRate };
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

import type { Slab, Transfer } from './round.js';

/** What a streamed job did. */
export interface StreamReport {
  /** Bytes sent to the contexts and the workers, and fetched from them. */
  readonly uploadedBytes: number;
  readonly downloadedBytes: number;
  /** The fraction of the slabs that the workers took. */
  readonly hostShare: number;
  /** Of the time in which anyone held a slab, the fraction in which a device and a worker both did. */
  readonly overlap: number;
}

const bytesIn = (transfers: readonly Transfer[]): number =>
  transfers.reduce((sum, { length, copies }) => sum + length * (copies.at(0)?.array.type.bytes ?? 0), 0);

/** @internal Keeps a job's report as its slabs come and go. */
export class ReportBuilder {
  private uploadedBytes = 0;
  private downloadedBytes = 0;
  private readonly held = { devices: 0, workers: 0 };
  private readonly slabs = { all: 0, workers: 0 };
  private readonly busy = { any: 0, both: 0, until: 0 };

  begin(isWorker: boolean): void {
    this.hold(isWorker, 1);
  }

  end(isWorker: boolean, { uploads, downloads }: Slab): void {
    this.hold(isWorker, -1);
    this.uploadedBytes += bytesIn(uploads);
    this.downloadedBytes += bytesIn(downloads);
    this.slabs.all++;
    if (isWorker) this.slabs.workers++;
  }

  report(): StreamReport {
    const { uploadedBytes, downloadedBytes, slabs, busy } = this;
    return {
      uploadedBytes,
      downloadedBytes,
      hostShare: slabs.workers && slabs.workers / slabs.all,
      overlap: busy.both && busy.both / busy.any,
    };
  }

  private hold(isWorker: boolean, change: number): void {
    const { held, busy } = this;
    const now = performance.now();
    if (held.devices > 0 || held.workers > 0) busy.any += now - busy.until;
    if (held.devices > 0 && held.workers > 0) busy.both += now - busy.until;
    busy.until = now;
    held[isWorker ? 'workers' : 'devices'] += change;
  }
}

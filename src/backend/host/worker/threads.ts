/** Node's threads, reached without an import, so that a bundler sees nothing of Node. */

export interface NodeWorker {
  postMessage(message: unknown, transfer: ArrayBuffer[]): void;
  on(event: 'message' | 'error' | 'exit', listener: (value: never) => void): void;
  ref(): void;
  unref(): void;
  terminate(): Promise<unknown>;
}

interface WorkerThreads {
  readonly Worker: new (script: string, options: { eval: true; execArgv: string[] }) => NodeWorker;
  readonly parentPort: MessagePort | null;
}

/** Nothing where there are web workers, as in browsers and Deno. */
export function workerThreads(): WorkerThreads | undefined {
  const scope = globalThis as { Worker?: unknown; process?: { getBuiltinModule?(name: string): unknown } };
  return scope.Worker ? undefined : (scope.process?.getBuiltinModule?.('worker_threads') as WorkerThreads);
}

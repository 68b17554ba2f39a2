import type { Reply, Request } from './messages.js';
import { SCRIPT } from './script.js';
import { type NodeWorker, workerThreads } from './threads.js';

/** A running `main.ts`, in any runtime. */
export interface Thread {
  post(request: Request, transfer: ArrayBuffer[]): void;
  /** Whether it keeps a Node process from ending. */
  hold?(isHeld: boolean): void;
  stop(): void;
}

interface Listener {
  onReply(reply: Reply): void;
  onError(reason: string): void;
}

let scriptUrl: string | undefined;

export function startThread(listener: Listener): Thread {
  const threads = workerThreads();
  if (threads) return onNode(new threads.Worker(SCRIPT, { eval: true, execArgv: [] }), listener);
  scriptUrl ??= URL.createObjectURL(new Blob([SCRIPT], { type: 'text/javascript' }));
  return onWeb(new Worker(scriptUrl, { type: 'module' }), listener);
}

function onWeb(worker: Worker, listener: Listener): Thread {
  worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => {
    listener.onReply(data);
  });
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    listener.onError(event.message || 'its script could not be loaded');
  });
  return { post: worker.postMessage.bind(worker), stop: worker.terminate.bind(worker) };
}

function onNode(worker: NodeWorker, listener: Listener): Thread {
  worker.on('message', (reply: Reply) => {
    listener.onReply(reply);
  });
  worker.on('error', (error: Error) => {
    listener.onError(error.message);
  });
  worker.on('exit', () => {
    listener.onError('it exited');
  });
  return {
    post: worker.postMessage.bind(worker),
    hold(isHeld) {
      if (isHeld) worker.ref();
      else worker.unref();
    },
    stop: () => void worker.terminate(),
  };
}

// The Go code, in workers. It cannot be interrupted, so each request has a worker to itself,
// which is ended to stop it.

const mostIdle = 2;
const mostIdleBytes = 256 << 20; // a worker never gives memory back
const patienceMinutes = 2;

// A LimitError means that a request needs more than a browser has.
export class LimitError extends Error {}

export class Engine {
  #module = null;
  #idle = [];

  // Resolves once the code is compiled. After a failure, it tries again.
  load() {
    return this.#module ??= compile().catch((cause) => {
      this.#module = null;
      const advice = location.protocol === "file:" ? "Browsers allow that only from a web server, not from a folder." : cause.message;
      throw new Error(`Cannot load bhcheck.wasm. ${advice}`, { cause });
    });
  }

  // Returns the response to a request. The time allowed starts again with each news that has results.
  async ask(route, request, { signal, onNews, onPrint } = {}) {
    const module = await untilAborted(this.load(), signal);
    const worker = this.#idle.pop() ?? spawn(module);
    let timer;
    let reusable = false;
    try {
      return await untilAborted(new Promise((resolve, reject) => {
        const wait = () => {
          clearTimeout(timer);
          timer = setTimeout(reject, patienceMinutes * 60_000, new LimitError(`it has gone on for ${patienceMinutes} minutes with no result`));
        };
        const crash = (reason) => reject(new Error(`The worker has crashed: ${reason}. Your script is safe.`));
        const handlers = {
          response: (text) => resolve(JSON.parse(text)),
          error: (text) => reject(new Error(text)),
          full: () => reject(new LimitError("it has used up the memory that a tab may have")),
          crash,
          print: (text) => onPrint?.(text),
          news(text) {
            const news = JSON.parse(text);
            if (news.results) wait();
            onNews?.(news);
          },
        };
        worker.onmessage = ({ data: { kind, text, bytes } }) => {
          reusable = (kind === "response" || kind === "error") && bytes <= mostIdleBytes;
          handlers[kind](text);
        };
        worker.onerror = ({ message }) => crash(message ?? "it could not start");
        worker.postMessage({ route, request: JSON.stringify(request) });
        wait();
      }), signal);
    } finally {
      clearTimeout(timer);
      this.#release(worker, reusable);
    }
  }

  #release(worker, reusable) {
    worker.onmessage = worker.onerror = () => {
      worker.terminate();
      this.#idle = this.#idle.filter((other) => other !== worker);
    };
    if (reusable && this.#idle.length < mostIdle) this.#idle.push(worker);
    else worker.terminate();
  }
}

async function compile() {
  const response = await fetch("bhcheck.wasm");
  if (!response.ok) throw new Error(`The server answers ${response.status}.`);
  // Not every host gives the type that streaming needs.
  return WebAssembly.compileStreaming(new Response(response.body, { headers: { "Content-Type": "application/wasm" } }));
}

function spawn(module) {
  const worker = new Worker("worker.js");
  worker.postMessage(module);
  return worker;
}

function untilAborted(promise, signal) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = () => reject(signal.reason);
    signal?.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

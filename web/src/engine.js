// The module, behind a worker that can be stopped at any moment.

/** What a request is rejected with when it is stopped, or when a later one takes its place. */
export class Stopped extends Error {}

export class Engine {
  #worker;
  #reject;

  /** `bases` are the languages that a definition may extend. */
  constructor(module, bases, onProgress = () => {}) {
    Object.assign(this, { module, bases, onProgress });
  }

  ask(request) {
    this.stop();
    const first = this.#worker ? {} : { module: this.module, bases: this.bases };
    const worker = (this.#worker ??= new Worker("worker.js", { type: "module" }));
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      worker.onerror = () => reject(new Error("the worker could not be started"));
      worker.onmessage = ({ data: { progress, answer, isSpent } }) => {
        if (!answer) return this.onProgress(progress);
        this.#reject = undefined;
        if (isSpent) this.#discard();
        resolve(answer);
      };
      worker.postMessage({ ...first, request });
    });
  }

  stop() {
    if (!this.#reject) return;
    this.#discard();
    this.#reject(new Stopped());
    this.#reject = undefined;
  }

  #discard() {
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#worker = undefined;
  }
}

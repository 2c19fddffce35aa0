// Runs the module, one request at a time. The page ends this worker to stop it.

/** Beyond this the worker is replaced: the module's memory never shrinks, and a loaded language is never freed. */
const ROOMY_BYTES = 512 << 20;
const PROGRESS_INTERVAL = 100;

let engine;
let panic;
let lastProgress;

const text = (address, length) => new TextDecoder().decode(new Uint8Array(engine.memory.buffer, address >>> 0, length));

const host = {
  milliseconds: () => performance.now(),
  panicked: (address, length) => (panic = text(address, length)),
  progress(address, length) {
    if (performance.now() - lastProgress < PROGRESS_INTERVAL) return;
    lastProgress = performance.now();
    postMessage({ progress: text(address, length) });
  },
};

/**
 * egg times itself for its log, by a clock that looks for the browser's through wasm-bindgen. Nothing depends on those
 * times, so each of its imports only says that what it looks for is there.
 */
function imports(module) {
  const all = { host };
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    (all[group] ??= {})[name] ??= () => Number(!name.includes("is_undefined"));
  }
  return all;
}

function call(request) {
  const bytes = new TextEncoder().encode(JSON.stringify(request));
  const address = engine.reserve(bytes.length) >>> 0;
  new Uint8Array(engine.memory.buffer, address, bytes.length).set(bytes);
  const length = engine.ask();
  return JSON.parse(text(engine.reserve(length), length));
}

/** What a trap means. The module cannot be used after one. */
function explain(error) {
  const undecided = (limit, why) => ({ exit: 3, limit, output: "", remarks: `undecided: ${why}\n` });
  if (/stack|recursion|out of bounds/.test(error.message)) {
    return undecided("depth", "the browser's limit on depth was reached; the command has no such limit");
  }
  // A failed allocation aborts without a panic.
  if (/capacity overflow|memory|unreachable/i.test(panic ?? error.message)) {
    return undecided("memory", "the browser's limit on memory was reached");
  }
  return { exit: 2, output: "", remarks: `error: this is a fault in sos: ${panic ?? error.message}\n` };
}

onmessage = ({ data: { module, bases, request } }) => {
  // A run reports only once, so the first report of a request is never dropped.
  lastProgress = -Infinity;
  try {
    if (!engine) {
      engine = new WebAssembly.Instance(module, imports(module)).exports;
      call({ bases });
    }
    const answer = call(request);
    postMessage({ answer, isSpent: engine.memory.buffer.byteLength > ROOMY_BYTES });
  } catch (error) {
    postMessage({ answer: explain(error), isSpent: true });
  }
};

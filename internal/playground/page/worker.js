// A worker, which runs the Go code. Its first message is the compiled module, and each
// later one a request. The build puts Go's wasm_exec.js before this file.

// Work outside a search keeps no account of its memory, and must not take the tab down with it.
const mostBytes = 1.5 * 2 ** 30;
const mostPrinted = 20_000;

let memory;
let printed = 0;

const reply = (kind, text) => postMessage({ kind, text, bytes: memory?.buffer.byteLength });

// Go writes here what a script prints, and its own last words.
const decoder = new TextDecoder();
globalThis.fs.writeSync = (_, bytes) => {
  const text = decoder.decode(bytes, { stream: true });
  if (text.includes("out of memory")) reply("full");
  else if ((printed += text.length) < mostPrinted) reply("print", text);
  return bytes.length;
};

async function start(module) {
  const go = new Go();
  const { gojs } = go.importObject;
  const grown = gojs["runtime.resetMemoryDataView"];
  gojs["runtime.resetMemoryDataView"] = (stack) => {
    grown(stack);
    if (memory.buffer.byteLength > mostBytes) reply("full");
  };
  const instance = await WebAssembly.instantiate(module, go.importObject);
  memory = instance.exports.mem;
  go.run(instance).then(() => reply("crash", "the program has ended"), crash);
}

function crash(error) {
  reply("crash", String(error));
}

onmessage = ({ data: module }) => {
  const started = start(module);
  onmessage = ({ data: { route, request } }) => {
    printed = 0;
    started.then(() => globalThis.answer(route, request, reply)).catch(crash);
  };
};

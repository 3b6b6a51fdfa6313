// The fragment of the page's address, which holds what the page shows, and so its history.

let fields = readFragment();
let recentWrites = 0;
let writeTimer = null;

// Browsers refuse more than 100 changes of address in 30 seconds.
const writeWindow = 30_000;
const promptWrites = 40;
const writeDelay = 600;

addEventListener("popstate", () => {
  clearTimeout(writeTimer);
  writeTimer = null;
  fields = readFragment();
});

function readFragment() {
  return new URLSearchParams(location.hash.slice(1));
}

export function addressField(name) {
  return fields.get(name);
}

// Returns the address with all changes so far.
export function currentAddress() {
  return new URL(`#${fields}`, location.href).href;
}

// Calls a listener after Back, Forward, or a new fragment that the user has entered.
export function onAddress(listener) {
  addEventListener("popstate", listener);
}

// Changes fields of the present entry of the history, and removes those that are null.
export function amendAddress(changes) {
  if (!changeFields(changes)) return;
  if (recentWrites < promptWrites) writeAddress();
  else writeTimer ??= setTimeout(writeAddress, writeDelay);
}

// Changes fields in a new entry. Its state outlives a reload, and is not part of a link.
export function pushAddress(changes, state) {
  if (writeTimer) writeAddress();
  changeFields(changes);
  history.pushState(state, "", currentAddress());
}

// Changes the state of the present entry.
export function amendState(changes) {
  if (Object.entries(changes).some(([name, value]) => history.state?.[name] !== value)) history.replaceState({ ...history.state, ...changes }, "");
}

function changeFields(changes) {
  const before = String(fields);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) fields.delete(name);
    else fields.set(name, value);
  }
  return String(fields) !== before;
}

function writeAddress() {
  clearTimeout(writeTimer);
  writeTimer = null;
  recentWrites++;
  setTimeout(() => recentWrites--, writeWindow);
  history.replaceState(history.state, "", currentAddress());
}

// Returns a value as JSON, deflated, in the letters that an address may have.
export async function pack(value) {
  const stream = new Blob([JSON.stringify(value)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

const mostUnpacked = 8 << 20;

export async function unpack(text) {
  let size = 0;
  const limit = new TransformStream({
    transform(chunk, output) {
      if ((size += chunk.length) > mostUnpacked) throw new RangeError("too large");
      output.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
    return await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit)).json();
  } catch (cause) {
    throw new Error("The link is damaged or cut short.", { cause });
  }
}

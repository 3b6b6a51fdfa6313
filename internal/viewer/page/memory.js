// Memories as the server words them: {a=1, b="x"} for a script, and {A:1 B:x} for Go.

import { html } from "./dom.js";

// A quoted string, a bracket, or the name that begins a field.
const memoryToken = /"(?:[^"\\]|\\.)*"|[{}()[\]]|(?<=[{ ])[^\s,:="{}()[\]]+[:=]/g;

// Returns each field's name, its text with the name, and where that starts.
function fieldsOf(memory) {
  const starts = [];
  let depth = 0;
  for (const { 0: token, index } of memory.matchAll(memoryToken)) {
    if ("{([".includes(token)) depth++;
    else if ("})]".includes(token)) depth--;
    else if (depth === 1 && !token.startsWith('"')) starts.push({ name: token, index });
  }
  if (starts.length === 0) return [{ name: "", index: 0, text: memory }];
  return starts.map((field, i) => ({ ...field, text: memory.slice(field.index, starts[i + 1]?.index ?? -1).replace(/,? $/, "") }));
}

// Returns the pieces of a memory, with the fields in bold that were otherwise before, or absent.
export function markChanges(memory, before) {
  const old = new Map(fieldsOf(before).map(({ name, text }) => [name, text]));
  const pieces = [];
  let end = 0;
  for (const { index, text } of fieldsOf(memory).filter(({ name, text }) => old.get(name) !== text)) {
    pieces.push(memory.slice(end, index), html("b", {}, text));
    end = index + text.length;
  }
  return [...pieces, memory.slice(end)];
}

// The user's scripts, in the browser's storage. Each has a key of its own, so that tabs do
// not overwrite each other's.

const prefix = "bhcheck.draft.";

// Returns a script's name, text and settings, or null if the value is no script.
export function asScript(value) {
  const { name, text, settings } = value ?? {};
  const isRecord = (record) => typeof record === "object" && record !== null;
  const allText = (record) => Object.values(record).every((field) => typeof field === "string");
  const { params = {}, ...fields } = isRecord(settings) ? settings : {};
  return allText([name, text]) && isRecord(params) && allText(params) && allText(fields) ? { name, text, settings: { ...fields, params } } : null;
}

export function loadDraft(id) {
  try {
    const stored = JSON.parse(localStorage.getItem(prefix + id));
    return asScript(stored) && { ...asScript(stored), id, foreign: Boolean(stored.foreign), edited: Number(stored.edited) || 0 };
  } catch {
    return null; // storage is off
  }
}

// Returns all drafts, the latest first.
export function loadDrafts() {
  try {
    const ids = Object.keys(localStorage).filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
    return ids.map(loadDraft).filter(Boolean).sort((a, b) => b.edited - a.edited);
  } catch {
    return []; // storage is off
  }
}

export function newDraftID() {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

// Throws if storage is off or full.
export function storeDraft({ id, name, text, settings, foreign }) {
  localStorage.setItem(prefix + id, JSON.stringify({ name, text, settings, foreign, edited: Date.now() }));
}

export function deleteDraft(id) {
  localStorage.removeItem(prefix + id);
}

// Calls a listener when another tab may have changed a draft.
export function onDraftChange(listener) {
  addEventListener("storage", listener);
  addEventListener("pageshow", ({ persisted }) => persisted && listener());
}

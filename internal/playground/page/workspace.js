// The script that is open, with its settings. It is kept in the address, and from its first
// change also as a draft. All other parts follow the workspace.

import { addressField, amendAddress, amendState, pack, pushAddress, unpack } from "../../viewer/page/address.js";
import { byId, say } from "../../viewer/page/dom.js";
import { asScript, deleteDraft, loadDraft, loadDrafts, newDraftID, onDraftChange, storeDraft } from "./drafts.js";

const packDelay = 300;

export class Workspace {
  // Its id is that of its draft, if it has one. It is foreign while it is from a link and may not run.
  script = null;
  #listeners = { open: [], change: [] };
  #packTimer;

  constructor(examples) {
    this.examples = examples;
    onDraftChange(() => {
      this.script = loadDraft(this.script?.id) ?? this.script;
      if (this.script) this.#changed();
    });
  }

  // An opening is followed by a change.
  onOpen(listener) {
    this.#listeners.open.push(listener);
  }

  onChange(listener) {
    this.#listeners.change.push(listener);
  }

  get editable() {
    return isScriptName(this.script.name);
  }

  // What the engine needs to know, and all that a link has.
  get request() {
    const { name, text, settings } = this.script;
    return { name, text, settings };
  }

  // Opens what the present entry of the history has: a draft, a link, or else nothing new.
  async restore() {
    const packed = addressField("script");
    const script = loadDraft(history.state?.draft) ?? (packed ? await this.#follow(packed) : null) ?? this.script ?? this.#usual();
    const same = this.script && (script.id ? script.id === this.script.id : !this.script.id && sameText(script, this.script));
    if (!same || !history.state) this.#show(script);
    else this.#changed();
    this.#remember();
  }

  async #follow(packed) {
    try {
      const script = asScript(await unpack(packed));
      if (!script) throw new Error("The link has no script.");
      if (!isScriptName(script.name)) return { ...this.#builtIn(script.name), settings: script.settings };
      const known = [...this.examples, ...loadDrafts().filter(({ foreign }) => !foreign)].some((other) => sameText(other, script));
      return { ...script, foreign: !known && !history.state?.trusted };
    } catch (error) {
      say(byId("notice"), error.message);
      amendAddress({ screen: null, run: null, round: null });
      return null;
    }
  }

  // The text beside a built-in is never that of a link, since it is not what would be checked.
  #builtIn(name) {
    const example = this.examples.find((other) => other.name === name);
    if (!example) throw new Error("The link names an algorithm that this page does not have.");
    return example;
  }

  #usual() {
    return loadDrafts()[0] ?? this.examples[0];
  }

  // Opens a script in a new entry of the history.
  async open(script) {
    await this.updateAddress();
    pushAddress({ script: null, screen: null, run: null, round: null }, {});
    say(byId("notice"), "");
    this.#show(script);
    this.#remember();
    await this.updateAddress();
  }

  // Changes the text or the name, which makes it a draft.
  edit(changes) {
    this.#update({ id: this.script.id ?? newDraftID(), ...changes });
  }

  configure(settings) {
    this.#update({ settings });
  }

  // Lets a script from a link run.
  trust() {
    if (this.script.foreign) this.#update({ foreign: false });
  }

  delete() {
    deleteDraft(this.script.id);
    return this.open(this.#usual());
  }

  async updateAddress() {
    clearTimeout(this.#packTimer);
    const { script } = this;
    const packed = await pack(this.request);
    if (script === this.script) amendAddress({ script: packed });
  }

  #show(script) {
    this.script = script;
    for (const listener of this.#listeners.open) listener(script);
    this.#changed();
  }

  #update(changes) {
    this.script = { ...this.script, ...changes };
    try {
      if (this.script.id) storeDraft(this.script);
    } catch {
      this.script.id = undefined; // or a reload would bring back an older text
      say(byId("notice"), "This browser will not store your script, so only the address keeps it. Save it as a file.");
      this.updateAddress();
    }
    this.#remember();
    this.#changed();
  }

  #remember() {
    amendState({ draft: this.script.id, trusted: !this.script.foreign });
  }

  #changed() {
    for (const listener of this.#listeners.change) listener(this.script);
    clearTimeout(this.#packTimer);
    this.#packTimer = setTimeout(() => this.updateAddress(), packDelay);
  }
}

export function isScriptName(name) {
  return /\.star$/i.test(name);
}

export function sameText(a, b) {
  return a.name === b.name && a.text === b.text;
}

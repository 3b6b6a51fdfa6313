// The errors and warnings of the open script, at their lines and in a list.

import { byId, html } from "../../viewer/page/dom.js";

// Milliseconds that typing must rest before the script is read again.
const restTime = 400;

export class Notes {
  #editor;
  #read = []; // from reading the script
  #found = []; // by the latest check or proof of this text

  constructor(workspace, engine, editor, form) {
    this.#editor = editor;
    let timer, reading, described;

    const describe = async ({ signal }) => {
      try {
        const description = await engine.ask("describe", workspace.request, { signal });
        form.offer(description);
        this.#read = description.notes ?? [];
      } catch (error) {
        if (signal.aborted) return;
        this.#read = [{ severity: "error", text: `Cannot read the script: ${error.message}` }];
      }
      this.#draw();
    };

    workspace.onOpen(() => {
      [this.#read, this.#found, described] = [[], [], null];
      this.#draw();
    });
    workspace.onChange(({ foreign }) => {
      const request = foreign ? null : JSON.stringify(workspace.request);
      if (request && request === described) return;
      clearTimeout(timer);
      reading?.abort();
      reading = new AbortController();
      if (request) timer = setTimeout(describe, described ? restTime : 0, reading);
      [this.#read, this.#found, described] = [[], [], request]; // the marks stay until there are new ones
    });
  }

  add(notes) {
    this.#found = notes.filter(({ line }) => line);
    this.#draw();
  }

  // Returns a note as an item of a list, which leads to its line.
  item(note) {
    const content = note.line ? html("button", { class: "link" }, note.text) : html("span", {}, note.text);
    content.onclick = () => note.line && this.#editor.goTo(note);
    return html("li", { class: note.severity }, content);
  }

  #draw() {
    const notes = [...new Map([...this.#read, ...this.#found].map((note) => [note.text, note])).values()];
    this.#editor.annotate(notes);
    byId("notes").replaceChildren(...notes.map((note) => this.item(note.line ? { ...note, text: `Line ${note.line}: ${note.message}` } : note)));
  }
}

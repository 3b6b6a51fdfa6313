// The editor. Starlark is near enough to Python for its colours and its indentation.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Annotation, EditorState } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tagHighlighter, tags } from "@lezer/highlight";

// The classes are those of the viewer's listing.
const colours = tagHighlighter([
  { tag: tags.comment, class: "comment" },
  { tag: tags.string, class: "string" },
  { tag: tags.keyword, class: "keyword" },
]);

const notTyped = Annotation.define();

export class Editor {
  #view;
  #extensions;

  constructor(parent, { onEdit, onSubmit }) {
    const submit = () => {
      onSubmit();
      return true;
    };
    this.#extensions = [
      lineNumbers(), lintGutter(), highlightActiveLine(), highlightSpecialChars(),
      pythonLanguage, syntaxHighlighting(colours), indentUnit.of("    "), indentOnInput(), bracketMatching(), history(),
      keymap.of([{ key: "Mod-Enter", run: submit }, indentWithTab, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "The script" }),
      EditorView.updateListener.of(({ docChanged, state, transactions }) => {
        if (docChanged && !transactions.some((transaction) => transaction.annotation(notTyped))) onEdit(state.doc.toString());
      }),
    ];
    this.#view = new EditorView({ parent });

    // Someone who only tabs through the page passes the editor by. Any other key ends that.
    let lastKey;
    addEventListener("keydown", ({ key }) => (lastKey = key), { capture: true });
    addEventListener("pointerdown", () => (lastKey = null), { capture: true });
    parent.addEventListener("focusin", () => this.#view.setTabFocusMode(lastKey === "Tab" && 60 * 60_000));
    parent.addEventListener("pointerdown", () => this.#view.setTabFocusMode(false));
  }

  // Shows another script, with a history of its own.
  open(text, readOnly) {
    this.#view.setState(EditorState.create({ doc: text, extensions: [this.#extensions, EditorState.readOnly.of(readOnly)] }));
  }

  // Takes over a text that was changed elsewhere, in a way that can be undone.
  update(text) {
    if (this.#view.state.doc.eq(this.#view.state.toText(text))) return;
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: text }, annotations: notTyped.of(true) });
  }

  // Marks the lines that notes are about.
  annotate(notes) {
    const diagnostics = notes.filter(({ line }) => line).map((note) => ({ ...this.#rangeOf(note), severity: note.severity, message: note.message }));
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  goTo(note) {
    const { from } = this.#rangeOf(note);
    this.#view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
    this.#view.focus();
  }

  // Returns the rest of a note's line, or its last character. Columns count code points.
  #rangeOf({ line, column = 1 }) {
    const { doc } = this.#view.state;
    const { from, to, text } = doc.line(Math.min(line, doc.lines));
    const characters = [...text];
    return { from: from + characters.slice(0, Math.min(column, characters.length) - 1).join("").length, to };
  }
}

// The sizes, the parameters and the model.

import { byId } from "../../viewer/page/dom.js";
import { chosenParams, paramField } from "../../viewer/page/params.js";

export class SettingsForm {
  #workspace;
  #fields = [...byId("settings").querySelectorAll("[name]")];
  #params = byId("script-params");
  #shownParams = null;

  constructor(workspace) {
    this.#workspace = workspace;
    byId("settings").oninput = () => workspace.configure(this.#read());
    workspace.onOpen(({ settings }) => {
      // A link's parameters show before its script has run to declare them.
      this.#showParams(Object.keys(settings.params).map((name) => ({ name, default: "" })));
      this.#showProperties([]);
    });
    workspace.onChange(({ settings }) => {
      for (const field of this.#fields.filter((field) => field !== document.activeElement)) field.value = settings[field.name] ?? "";
      const changed = this.#fields.filter((field) => field.value && byId("model").contains(field));
      byId("departures").textContent = changed.map((field, i) => `${i ? "," : ":"} ${labelOf(field)} ${field.value}`).join("");
    });
  }

  // Offers what a script declares, and drops the parameters that it no longer has.
  offer({ compiled, params = [], properties }) {
    if (properties) this.#showProperties(properties);
    if (!compiled) return;
    this.#showParams(params);
    const { settings } = this.#workspace.script;
    if (Object.keys(settings.params).some((set) => !params.some(({ name }) => name === set))) this.#workspace.configure(this.#read());
  }

  #read() {
    const filled = this.#fields.map(({ name, value }) => [name, value.trim()]).filter(([, value]) => value);
    return { ...Object.fromEntries(filled), params: chosenParams(this.#params) };
  }

  #showParams(params) {
    if (JSON.stringify(params) === this.#shownParams) return; // one may have the focus
    this.#shownParams = JSON.stringify(params);
    this.#params.replaceChildren(...params.map((param) => paramField(param, this.#workspace.script.settings.params[param.name])));
  }

  #showProperties(names) {
    const [menu, { property = "" }] = [byId("settings").elements.property, this.#workspace.script.settings];
    const values = [...new Set(["", ...names, property])];
    if (String(values) !== String([...menu.options].map(({ value }) => value))) {
      menu.replaceChildren(...values.map((name) => new Option(name || "all", name)));
    }
    menu.value = property;
  }
}

function labelOf(field) {
  return field.closest("label").firstChild.textContent.trim().toLowerCase();
}

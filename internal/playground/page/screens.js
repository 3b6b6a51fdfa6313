// The two screens, the workbench and the viewer. The address says which one is on show.

import { addressField, pack, pushAddress } from "../../viewer/page/address.js";
import { openSession } from "../../viewer/page/controls.js";
import { byId, say } from "../../viewer/page/dom.js";
import { LimitError } from "./engine.js";

export class Screens {
  #workspace;
  #engine;
  #session = openSession((route, request, signal) => this.#answer(route, request, signal));
  #watching = new AbortController(); // ends the viewer's requests when the user leaves it

  constructor(workspace, engine) {
    this.#workspace = workspace;
    this.#engine = engine;
    byId("to-workbench").onclick = () => this.#go({ screen: null });
    byId("to-viewer").onclick = () => this.#watch();
    byId("trust").onclick = () => {
      workspace.trust();
      this.show();
    };
    workspace.onChange(({ foreign, name }) => {
      byId("foreign").hidden = !foreign;
      byId("trust").textContent = addressField("screen") ? "Run it, and watch the link's run" : "Run it";
      if (!byId("workbench").hidden) document.title = `${name} – bhcheck playground`;
    });
    workspace.onOpen(() => this.#reveal(false));
  }

  // Shows the screen that the address names. A script from a link waits on the workbench.
  async show() {
    const watching = addressField("screen") === "run" && Boolean(addressField("run")) && !this.#workspace.script.foreign;
    const screen = byId("viewer-screen");
    const entering = watching === screen.hidden;
    this.#reveal(watching);
    if (!watching) {
      if (entering && document.activeElement !== byId("to-workbench")) byId("scripts").focus();
      return;
    }
    if (entering) scrollTo(0, 0);
    screen.classList.toggle("loading", entering);
    await this.#session.replay();
    screen.classList.remove("loading");
    if (entering) byId("scrubber").focus({ preventScroll: true });
  }

  async openRun(scenario) {
    await this.#go({ screen: "run", run: await pack(scenario), round: null });
  }

  // Returns to the last run, or else begins one with the settings of the form.
  async #watch() {
    this.#workspace.trust();
    if (addressField("run")) return this.#go({ screen: "run" });
    try {
      const { scenario, notes } = await this.#engine.ask("describe", this.#workspace.request);
      if (!scenario) throw new Error(notes[0].text);
      await this.openRun(scenario);
    } catch (error) {
      say(byId("notice"), `There is no run to watch. ${error.message}`);
    }
  }

  async #go(changes) {
    say(byId("notice"), "");
    await this.#workspace.updateAddress();
    if (Object.entries(changes).some(([name, value]) => addressField(name) !== value)) pushAddress(changes, { ...history.state, undoable: false });
    await this.show();
  }

  #reveal(watching) {
    if (!watching) {
      this.#watching.abort();
      document.title = `${this.#workspace.script.name} – bhcheck playground`;
    } else if (this.#watching.signal.aborted) {
      this.#watching = new AbortController();
    }
    byId("workbench").hidden = watching;
    byId("viewer-screen").hidden = !watching;
    byId("to-workbench").ariaPressed = !watching;
    byId("to-viewer").ariaPressed = watching;
  }

  // The run is of the open script, whatever that was called when the run was found.
  async #answer(route, request, signal) {
    const script = this.#workspace.request;
    const question = request.scenario ? { ...request, scenario: { ...request.scenario, algorithm: script.name } } : request;
    try {
      return await this.#engine.ask(route, { ...script, question }, { signal: AbortSignal.any([this.#watching.signal, signal ?? []].flat()) });
    } catch (error) {
      throw error instanceof LimitError ? new Error(`This is too large for a browser: ${error.message}.`) : error;
    }
  }
}

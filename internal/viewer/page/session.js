// The page's requests for other runs. Each run is an entry of the browser's history.

import { addressField, pack, pushAddress, unpack } from "./address.js";
import { byId, say } from "./dom.js";
import { Run } from "./run.js";
import { readView } from "./view.js";

export class Session {
  #answer;
  #first = null; // the run of an address that names none
  #queue = Promise.resolve();

  constructor(player, answer) {
    this.player = player;
    this.#answer = answer;
  }

  // Asks about the current run, unless the request names another scenario.
  ask(route, request, signal) {
    return this.#answer(route, { scenario: this.player.run?.setup, ...request }, signal);
  }

  offers() {
    return this.#answer("offers", {});
  }

  // Does a task after those before it, so that quick clicks build on each other,
  // and shows why it failed, if it does.
  attempt(task, problem = byId("problem")) {
    return this.#queue = this.#queue.then(async () => {
      say(problem, "");
      byId("viewer").ariaBusy = "true";
      try {
        await task();
      } catch (error) {
        say(problem, error.message);
      }
      byId("viewer").ariaBusy = "false";
      byId("undo").disabled = !history.state?.undoable;
    });
  }

  // Shows the run that the page came with, unless the address names another.
  begin(first) {
    this.#first = first;
    if (addressField("run")) this.replay();
    else this.#show(first, readView());
  }

  // Plays the run that the address names, on the script as it is now.
  replay() {
    const [packed, round] = [addressField("run"), readView()];
    return this.attempt(async () => {
      try {
        this.#show(await this.#playOrRestart(packed ? await unpack(packed) : this.#first.setup), round);
      } catch (error) {
        if (!this.player.run && this.#first) this.#show(this.#first, round);
        this.doubt(error.message);
      }
    });
  }

  // After an edit a script may have other agents or parameters, and then needs another run.
  async #playOrRestart(scenario) {
    try {
      return new Run(await this.ask("play", { scenario }));
    } catch (error) {
      const { algorithm, n, black_hole } = scenario;
      const replay = await this.ask("play", { scenario: { algorithm, n, black_hole, starts: [] } }).catch(() => Promise.reject(error));
      const warning = `this is a new run, since the last one does not fit the script: ${error.message.trim()}`;
      return new Run({ ...replay, warnings: [warning, ...replay.warnings ?? []] });
    }
  }

  // Says why the run on show may not be that of the address and the script, until another is shown.
  doubt(reason) {
    const message = reason && `${reason.trim()}\n${this.player.run ? "What follows is an earlier run." : "So there is no run to show."}`;
    if (byId("stale").textContent !== message) say(byId("stale"), message);
  }

  // Shows the run that a route answers with, at the given round.
  async change(route, request, round) {
    const run = new Run(await this.ask(route, request));
    pushAddress({ run: await pack(run.setup) }, { ...history.state, undoable: true });
    this.#show(run, round);
  }

  #show(run, round) {
    this.doubt("");
    this.player.load(run, round);
  }

  // Makes a choice in the next round, and drops those that the run made after it.
  branch({ missing, winners, turn, wake }, hold = 1) {
    return this.attempt(() => {
      const { round } = this.player;
      return this.change("branch", { round, missing, winners, turn, wake, hold }, round + 1);
    });
  }

  undo() {
    this.attempt(() => history.state?.undoable && new Promise((done) => {
      addEventListener("popstate", done, { once: true });
      history.back();
      setTimeout(done, 1000); // a browser keeps only so many entries
    }));
  }
}

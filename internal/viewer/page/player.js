// The run on show and the round that it is at. All other parts follow the player.

export class Player {
  run = null;
  round = 0;
  pinned = null; // the agent that the user has chosen to follow
  followed = 0; // the agent to keep in view
  #loadListeners = [];
  #moveListeners = [];

  onLoad(listener) {
    this.#loadListeners.push(listener);
  }

  // A load is followed by a move.
  onMove(listener) {
    this.#moveListeners.push(listener);
  }

  load(run, round = 0) {
    this.run = run;
    this.round = null;
    for (const listener of this.#loadListeners) listener(run);
    this.go(round);
  }

  go(wanted) {
    const round = Math.min(Math.max(Math.round(wanted), 0), this.run.last);
    if (round === this.round) return;
    this.round = round;
    this.redraw();
  }

  // Follows an agent from now on, or stops doing so.
  pin(id) {
    this.pinned = id === this.pinned ? null : id;
    this.redraw();
  }

  // Tells the listeners of the current round.
  redraw() {
    if (!this.run) return;
    const step = this.run.after(this.round);
    this.followed = this.#chooseFollowed(step);
    for (const listener of this.#moveListeners) listener(this.round, step);
  }

  // Prefers the agent that does most, and among equals stays with the one that it has.
  #chooseFollowed({ agents, turn, first }) {
    const before = this.run.after(Math.max(first - 1, 0)).agents;
    const present = agents.filter(({ status, did }) => status === "active" || did);
    const ranks = [
      ({ id }) => id === this.pinned,
      ({ id }) => id === turn,
      ({ status }) => status !== "active",
      ({ id, node }) => node !== before[id].node,
      () => true,
    ];
    const best = ranks.map((test) => present.filter(test)).find(({ length }) => length > 0) ?? agents;
    return (best.find(({ id }) => id === this.followed) ?? best[0]).id;
  }
}

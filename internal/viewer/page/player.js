// The run on show and the round that it is at. All other parts follow the player.

export class Player {
  run = null;
  round = 0;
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
    const ring = this.run.after(round);
    for (const listener of this.#moveListeners) listener(round, ring);
  }
}

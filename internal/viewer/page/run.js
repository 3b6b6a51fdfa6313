// A run as the server recorded it, with look-ups by round.

export const noEdge = -1;

// Returns the index of the first item that passes a test which all later ones pass.
export function firstIndex(items, passes) {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

export class Run {
  constructor(replay) {
    Object.assign(this, replay);
    this.setup = JSON.parse(replay.scenario);
    this.last = replay.steps.at(-1).last;
    this.inTurns = replay.unit === "event";
  }

  // Names a round at the start of a sentence, as in "Round 3" or "Event 3".
  name(round) {
    return `${this.inTurns ? "Event" : "Round"} ${round}`.trim();
  }

  // Returns a round's choice and the ring after it. The rounds from first to last share them.
  after(round) {
    const index = firstIndex(this.steps, (step) => step.last >= round);
    const step = this.steps[index];
    const text = (i = 0) => this.texts[i];
    return {
      marks: [],
      ...step,
      first: index && this.steps[index - 1].last + 1,
      agents: step.agents.map(({ node, transit = 0, ahead = 0, flipped, status, role, memory, saw, did, function: procedure, line }, id) => ({
        id, node, transit, ahead, flipped, line, procedure: text(procedure),
        status: text(status), role: text(role), memory: text(memory), saw: text(saw), did: text(did),
      })),
    };
  }

  eventsIn(round) {
    return this.events.slice(this.#eventAfter(round - 1), this.#eventAfter(round));
  }

  nextEvent(round) {
    return this.events[this.#eventAfter(round)]?.round ?? this.last;
  }

  previousEvent(round) {
    return this.events[this.#eventAfter(round - 1) - 1]?.round ?? 0;
  }

  // Returns the round to play next: of an idle stretch, only the first and the last.
  nextBusy(round) {
    const stretch = this.idle[firstIndex(this.idle, ({ to }) => to > round)];
    return stretch?.from <= round ? stretch.to : round + 1;
  }

  #eventAfter(round) {
    return firstIndex(this.events, (event) => event.round > round);
  }
}

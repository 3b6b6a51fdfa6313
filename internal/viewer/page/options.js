// The adversary's choices for the next round, each with the worst case after it.

import { chosenHold } from "./adversary.js";
import { byId, html, single } from "./dom.js";
import { noEdge } from "./run.js";

// Milliseconds that the player must rest before a search is worth starting.
const restTime = 250;

const failureLabels = { "wrong-claim": "a wrong claim", "never-solved": "never solved", error: "an agent breaks a rule" };

export function attachOptions(session) {
  const [list, note, maximize] = ["options", "options-note", "maximize"].map(byId);
  let options = [];
  let chosen = 0; // the place in the list that keeps the focus
  let timer, search;

  function draw() {
    const { run } = session.player;
    const harm = (option) => {
      if (option.outcome !== "solved") return Infinity;
      return option.unbounded ? Number.MAX_VALUE : option[maximize.value];
    };
    const most = options.every(({ outcome }) => outcome) && Math.max(...options.map(harm));
    const hadFocus = list.contains(document.activeElement);
    list.replaceChildren(...options.map((option, i) => {
      const button = html("button", {}, html("span", {}, choiceLabel(option, run)), html("span", { class: "secret" }, worstLabel(option, run)));
      button.classList.toggle("worst", harm(option) === most);
      button.onclick = single(() => choose(i));
      return button;
    }));
    if (hadFocus) (list.children[chosen] ?? list.lastElementChild ?? list).focus({ preventScroll: true });
  }

  // The choices are for one round only, so they go at once.
  function choose(index) {
    const option = options[index];
    if (!option) return;
    chosen = index;
    options = [];
    draw();
    session.branch(option, chosenHold()).then(weigh);
  }

  function weigh() {
    clearTimeout(timer);
    search?.abort();
    search = new AbortController();
    timer = setTimeout(fetchOptions, restTime, session.player.round, search.signal);
    options = [];
    note.textContent = "Weighing the choices…";
    draw();
  }

  async function fetchOptions(round, signal) {
    try {
      const found = await session.ask("options", { round, hold: chosenHold() }, signal);
      if (signal.aborted) return;
      options = found;
      note.textContent = optionsNote(options, session.player.run.name(round + 1));
      draw();
    } catch (error) {
      if (!signal.aborted) note.textContent = error.message;
    }
  }

  maximize.onchange = draw;
  byId("hold").onchange = weigh;
  session.player.onMove(weigh);
}

function optionsNote(options, next) {
  if (options.length === 0) return "No agent is active.";
  if (options.every(({ outcome }) => outcome)) return `${next}: the exact worst case after each choice.`;
  return `${next}: too many states remain to weigh every choice.`;
}

function choiceLabel({ missing, winners = 0, turn, wake }, { dynamic }) {
  const names = [...winners.toString(2)].reverse().flatMap((bit, id) => (bit === "1" ? [`a${id}`] : []));
  const whole = dynamic ? "whole ring" : "next round";
  const edge = missing === noEdge ? whole : `cut edge ${missing}`;
  return (turn === undefined ? edge : `turn of a${turn}`) + (winners ? `, ${names.join(" and ")} first` : "") + (wake ? ", wake" : "");
}

function worstLabel({ outcome, rounds, moves, unbounded }, { inTurns }) {
  if (outcome !== "solved") return failureLabels[outcome] ?? "";
  if (unbounded) return "any number of moves";
  const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
  return (inTurns ? "" : `${count(rounds, "round")}, `) + count(moves, "move");
}

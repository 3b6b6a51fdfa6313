// The adversary's choices for the next round, each with the worst case after it.

import { byId, html } from "./dom.js";
import { noEdge } from "./run.js";

// Milliseconds that the player must rest before a search is worth starting.
const restTime = 250;

const failureLabels = { "wrong-claim": "a wrong claim", "never-solved": "never solved", error: "an agent breaks a rule" };

export function attachOptions(session) {
  const [list, note, maximize] = ["options", "options-note", "maximize"].map(byId);
  let options = [];
  let timer, search;

  function draw() {
    const harm = (option) => (option.outcome === "solved" ? option[maximize.value] : Infinity);
    const most = options.every(({ outcome }) => outcome) && Math.max(...options.map(harm));
    list.replaceChildren(...options.map((option) => {
      const button = html("button", {}, html("span", {}, choiceLabel(option)), html("span", { class: "secret" }, worstLabel(option)));
      button.classList.toggle("worst", harm(option) === most);
      button.onclick = () => session.branch(option, 1);
      return button;
    }));
  }

  async function fetchOptions(round, signal) {
    try {
      options = await session.ask("options", { round }, signal);
      note.textContent = optionsNote(options, round + 1);
      draw();
    } catch (error) {
      if (!signal.aborted) note.textContent = error.message;
    }
  }

  maximize.onchange = draw;
  session.player.onMove((round) => {
    clearTimeout(timer);
    search?.abort();
    search = new AbortController();
    timer = setTimeout(fetchOptions, restTime, round, search.signal);
    options = [];
    note.textContent = "Weighing the choices…";
    draw();
  });
}

function optionsNote(options, round) {
  if (options.length === 0) return "No agent is active.";
  if (options.every(({ outcome }) => outcome)) return `Round ${round}: the exact worst case after each choice.`;
  return `Round ${round}: too many states remain to weigh every choice.`;
}

function choiceLabel({ missing, winners = 0 }) {
  const names = [...winners.toString(2)].reverse().flatMap((bit, id) => (bit === "1" ? [`a${id}`] : []));
  return (missing === noEdge ? "no edge" : `edge ${missing}`) + (winners ? `, ${names.join(" and ")} first` : "");
}

function worstLabel({ outcome, rounds, moves }) {
  return outcome === "solved" ? `${rounds} rounds, ${moves} moves` : (failureLabels[outcome] ?? "");
}

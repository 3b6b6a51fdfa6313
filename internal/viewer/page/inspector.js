// The current round in words: what each agent saw, did and remembers.

import { byId, html } from "./dom.js";
import { noEdge } from "./run.js";

export function attachInspector(player) {
  player.onMove((round, step) => {
    const { run } = player;
    const { first, last, turn, agents } = step;
    byId("moment").textContent = round ? `After ${run.unit} ${round}, ${describeChoice(step)}` : "The start";

    const events = run.eventsIn(round).map(({ text }) => text);
    if (first < last) events.push(`${run.unit}s ${first}–${last} are alike, and memories are as after the last`);
    byId("events").textContent = (round ? run.name(round) : "Agents") + (events.length ? `: ${events.join("; ")}` : "");

    const before = run.after(Math.max(first - 1, 0)).agents;
    const cards = agents.map((agent) => card(agent, before[agent.id], run.setup.n));
    byId("roster").replaceChildren(...agents.map((agent) => html("li", {}, badge(agent), standing(agent))));
    byId("agents").replaceChildren(...cards);
    cards[turn]?.classList.add("actor");
  });
}

function describeChoice({ missing, turn, wake }) {
  const edge = missing === noEdge ? "no edge" : `edge ${missing}`;
  return (turn === undefined ? `with ${edge} missing` : `the turn of a${turn}`) + (wake ? "; the hole wakes" : "");
}

function badge({ id }) {
  return html("b", { class: `badge a${id}` }, `a${id}`);
}

function standing({ status, role, flipped }) {
  return (status === "active" ? role || status : status) + (flipped ? ", flipped" : "");
}

function whereabouts({ node, transit, ahead }, n) {
  if (!transit) return `node ${node}`;
  return `in transit, ${node} → ${(node + transit + n) % n}${ahead ? `, ${ahead} ahead` : ""}`;
}

function card(agent, before, n) {
  const entry = (name, ...value) => [html("dt", {}, name), html("dd", {}, ...value)];
  const memory = agent.memory || (agent.did && before.memory);
  const where = html("span", { class: agent.status === "dead" ? "secret" : "" }, whereabouts(agent, n));
  return html("article", {},
    html("h3", {}, where, badge(agent), standing(agent)),
    html("dl", {},
      ...(agent.saw ? entry("Saw", agent.saw) : []),
      ...(agent.did ? entry("Did", agent.did) : []),
      ...(memory ? entry("Memory", html("code", {}, ...markChanges(memory, before.memory))) : [])));
}

// Returns the words of a memory, with those in bold that the round has changed.
function markChanges(memory, before) {
  const split = (text) => text.split(/([\s{}(),]+)/);
  const old = split(before);
  return split(memory).map((word, i) => (word === old[i] ? word : html("b", {}, word)));
}

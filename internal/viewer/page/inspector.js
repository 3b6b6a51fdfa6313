// The current round in words: what each agent saw, did and remembers.

import { badge, followButton } from "./badge.js";
import { byId, html, refill, reveal, say } from "./dom.js";
import { markChanges } from "./memory.js";
import { noEdge } from "./run.js";

export function attachInspector(player) {
  player.onMove((round, step) => {
    const { run } = player;
    const { first, last, turn, agents, marks } = step;
    byId("moment").textContent = round ? `After ${run.unit} ${round}${describeChoice(step, run)}` : "The start";

    const events = run.eventsIn(round).map(({ text }) => text);
    if (first < last) events.push(`${run.unit}s ${first}–${last} are alike, and memories are as after the last`);
    byId("events").textContent = (round ? run.name(round) : "Agents") + (events.length ? `: ${events.join("; ")}` : "");

    byId("roster").replaceChildren(...agents.map((agent) => html("li", {}, badge(agent), standing(agent))));
    const boards = run.communication === "whiteboard" && marks.map(({ node, value }) => `${value} at node ${node}`);
    say(byId("boards"), boards ? `Whiteboards: ${boards.join(", ") || "all blank"}` : "");

    const before = run.after(Math.max(first - 1, 0)).agents;
    const cards = agents.map((agent) => card(player, agent, before[agent.id]));
    cards[turn]?.classList.add("actor");
    refill(byId("agents"), ...cards);
    reveal(byId("agents"), [cards[player.followed]]);
  });
}

function describeChoice({ missing, turn, wake }, { dynamic }) {
  const edge = missing === noEdge ? "no edge" : `edge ${missing}`;
  return (dynamic ? `, with ${edge} missing` : "") + (turn === undefined ? "" : `, the turn of a${turn}`) + (wake ? "; the hole wakes" : "");
}

function standing({ status, role, flipped }) {
  return (status === "active" ? role || status : status) + (flipped ? ", flipped" : "");
}

function whereabouts({ node, transit, ahead }, n) {
  if (!transit) return `node ${node}`;
  return `in transit, ${node} → ${(node + transit + n) % n}${ahead ? `, ${ahead} ahead` : ""}`;
}

function card(player, agent, before) {
  const entry = (name, ...value) => [html("dt", {}, name), html("dd", {}, ...value)];
  const where = html("span", { class: agent.status === "dead" ? "secret" : "" }, whereabouts(agent, player.run.setup.n));
  return html("article", {},
    html("h3", {}, where, followButton(player, agent), standing(agent)),
    html("dl", {},
      ...(agent.saw ? entry("Saw", agent.saw) : []),
      ...(agent.did ? entry("Did", agent.did) : []),
      ...(agent.memory ? entry("Memory", html("code", {}, ...markChanges(agent.memory, before.memory))) : [])));
}

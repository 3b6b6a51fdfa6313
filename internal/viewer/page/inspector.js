// The current round in words: what each agent saw, did and remembers.

import { byId, html } from "./dom.js";
import { noEdge } from "./run.js";

export function attachInspector(player) {
  player.onMove((round, { first, last, missing, agents }) => {
    const edge = missing === noEdge ? "no edge" : `edge ${missing}`;
    byId("moment").textContent = round ? `After round ${round}, with ${edge} missing` : "The start";

    const events = player.run.eventsIn(round).map(({ text }) => text);
    if (first < last) events.push(`rounds ${first}–${last} are alike, and memories are as after the last`);
    byId("events").textContent = (round ? `Round ${round}` : "Agents") + (events.length ? `: ${events.join("; ")}` : "");

    const before = player.run.after(Math.max(first - 1, 0)).agents;
    byId("roster").replaceChildren(...agents.map((agent) => html("li", {}, badge(agent), standing(agent))));
    byId("agents").replaceChildren(...agents.map((agent) => card(agent, before[agent.id])));
  });
}

function badge({ id }) {
  return html("b", { class: `badge a${id}` }, `a${id}`);
}

function standing({ status, role }) {
  return status === "active" ? role || status : status;
}

function card(agent, before) {
  const entry = (name, ...value) => [html("dt", {}, name), html("dd", {}, ...value)];
  const memory = agent.memory || (agent.did && before.memory);
  const where = html("span", { class: agent.status === "dead" ? "secret" : "" }, `node ${agent.node}`);
  return html("article", {},
    html("h3", {}, where, badge(agent), standing(agent)),
    html("dl", {},
      ...(agent.did ? [...entry("Saw", agent.saw), ...entry("Did", agent.did)] : []),
      ...(memory ? entry("Memory", html("code", {}, ...markChanges(memory, before.memory))) : [])));
}

// Returns the words of a memory, with those in bold that the round has changed.
function markChanges(memory, before) {
  const split = (text) => text.split(/([\s{}(),]+)/);
  const old = split(before);
  return split(memory).map((word, i) => (word === old[i] ? word : html("b", {}, word)));
}

// The controls with which the user plays the adversary.

import { byId, onKeys, single } from "./dom.js";
import { noEdge } from "./run.js";

// On a larger ring, Tab stops at one edge only.
const mostTabStops = 24;

// Returns for how many rounds the user wants an edge to be missing, or null for ever.
export function chosenHold() {
  return Number(byId("hold").value) || null;
}

export function attachAdversary(session) {
  const { player } = session;
  const ring = byId("ring");
  let focusedAgent = null; // the ring draws its agents anew in each round

  function pick({ target }) {
    const edge = target.closest(".playable .edge");
    if (edge) session.branch({ missing: Number(edge.dataset.edge) }, chosenHold());
    const agent = target.closest(".in-turns .agent:not(.queued)");
    if (agent) session.branch({ missing: noEdge, turn: Number(agent.dataset.agent) });
  }
  ring.onclick = single(pick);
  ring.onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step) {
      const all = [...ring.querySelectorAll("[role=button]")];
      all.at((all.indexOf(event.target) + step) % all.length)?.focus();
    } else if (event.key === "Enter" || event.key === " ") {
      focusedAgent = event.target.dataset.agent;
      pick(event);
    } else {
      return;
    }
    event.preventDefault();
  };

  // The next round is as the run has it, and the hole then wakes.
  byId("wake").onclick = single(() => session.branch({ ...player.run.after(Math.min(player.round + 1, player.run.last)), wake: true }));
  byId("worst").onclick = single(() => session.attempt(() => {
    const { round } = player;
    return session.change("worst", { round, maximize: byId("maximize").value }, round);
  }));
  byId("undo").onclick = () => session.undo();
  onKeys({ u: () => session.undo() });

  player.onLoad(({ dynamic, inTurns, emerging, setup: { n } }) => {
    ring.classList.toggle("in-turns", inTurns);
    ring.querySelectorAll(".edge").forEach((edge, i) => offer(edge, dynamic, i === 0 || n <= mostTabStops));
    byId("edge-controls").hidden = !dynamic;
    byId("turn-controls").hidden = !inTurns;
    byId("hole-controls").hidden = !emerging;
    byId("maximize").disabled = inTurns; // events have no cost in rounds
    if (inTurns) byId("maximize").value = "moves";
  });
  player.onMove((round, { agents, dormant }) => {
    const over = agents.every(({ status }) => status !== "active");
    ring.classList.toggle("playable", player.run.dynamic && !over);
    for (const agent of ring.querySelectorAll(".agent:not(.queued)")) offer(agent, player.run.inTurns, true);
    ring.querySelector(`[data-agent="${focusedAgent}"]`)?.focus();
    focusedAgent = null;
    byId("hold").disabled = over;
    byId("worst").disabled = over;
    byId("wake").disabled = !dormant || over;
  });
}

// Makes a part of the ring a button, or no longer one.
function offer(element, offered, tabStop) {
  element.role = offered ? "button" : null;
  if (offered) element.tabIndex = tabStop ? 0 : -1;
  else element.removeAttribute("tabindex");
}

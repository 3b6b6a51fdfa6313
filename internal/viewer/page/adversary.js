// The controls with which the user plays the adversary.

import { byId, onKeys } from "./dom.js";
import { noEdge } from "./run.js";

export function attachAdversary(session) {
  const { player } = session;

  byId("ring").onclick = (event) => {
    const edge = event.target.closest(".playable .edge");
    if (edge) session.branch({ missing: Number(edge.dataset.edge) }, Number(byId("hold").value) || null);
    const agent = event.target.closest(".in-turns .agent:not(.queued)");
    if (agent) session.branch({ missing: noEdge, turn: Number(agent.dataset.agent) });
  };
  // The next round is as the run has it, and the hole then wakes.
  byId("wake").onclick = () => session.branch({ ...player.run.after(Math.min(player.round + 1, player.run.last)), wake: true });
  byId("worst").onclick = () => session.attempt(() => {
    const { round } = player;
    return session.change("worst", { round, maximize: byId("maximize").value }, round);
  });
  byId("undo").onclick = () => session.undo();
  onKeys({ u: () => session.undo() });

  player.onLoad(({ dynamic, inTurns, emerging }) => {
    byId("ring").classList.toggle("in-turns", inTurns);
    byId("edge-controls").hidden = !dynamic;
    byId("turn-controls").hidden = !inTurns;
    byId("hole-controls").hidden = !emerging;
    byId("maximize").disabled = inTurns; // events have no cost in rounds
    if (inTurns) byId("maximize").value = "moves";
  });
  player.onMove((round, { agents, dormant }) => {
    const over = agents.every(({ status }) => status !== "active");
    byId("ring").classList.toggle("playable", player.run.dynamic && !over);
    byId("hold").disabled = over;
    byId("worst").disabled = over;
    byId("wake").disabled = !dormant || over;
  });
}

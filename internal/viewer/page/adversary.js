// The controls with which the user plays the adversary.

import { byId, onKeys } from "./dom.js";

export function attachAdversary(session) {
  const { player } = session;

  byId("ring").onclick = (event) => {
    const edge = event.target.closest(".playable .edge");
    if (edge) session.branch({ missing: Number(edge.dataset.edge) }, Number(byId("hold").value) || null);
  };
  byId("worst").onclick = () => session.attempt(() => {
    const { round } = player;
    return session.change("worst", { round, maximize: byId("maximize").value }, round);
  });
  byId("undo").onclick = () => session.undo();
  onKeys({ u: () => session.undo() });

  player.onMove((round, { agents }) => {
    const over = agents.every(({ status }) => status !== "active");
    byId("ring").classList.toggle("playable", player.run.dynamic && !over);
    byId("hold").disabled = !player.run.dynamic || over;
    byId("worst").disabled = over;
  });
}

// The parts that every page has.

import { attachDiagram } from "./diagram.js";
import { byId, download, embedded, onKeys } from "./dom.js";
import { attachInspector } from "./inspector.js";
import { Player } from "./player.js";
import { attachRing } from "./ring.js";
import { Run } from "./run.js";
import { attachTransport } from "./transport.js";

// Shows the run that the page came with, once every part is attached.
export function openViewer(...extraParts) {
  const player = new Player();
  for (const attach of [attachHeader, attachTransport, attachRing, attachInspector, attachDiagram, ...extraParts]) {
    attach(player);
  }
  player.load(new Run(embedded("replay")));
}

function attachHeader(player) {
  byId("save").onclick = () => download("scenario.json", player.run.scenario);
  onKeys({ h: () => byId("hide").click() });
  player.onLoad(({ title, outcome, verdict }) => {
    document.title = byId("title").textContent = title;
    byId("verdict").textContent = verdict;
    byId("verdict").dataset.outcome = outcome;
  });
}

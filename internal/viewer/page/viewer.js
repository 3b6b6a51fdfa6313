// The parts that every page has.

import { attachDiagram } from "./diagram.js";
import { byId, download, html, onKeys, say } from "./dom.js";
import { attachInspector } from "./inspector.js";
import { attachListing } from "./listing.js";
import { Player } from "./player.js";
import { attachRing } from "./ring.js";
import { attachTransport } from "./transport.js";
import { attachView } from "./view.js";

// Returns a player with every part attached, and no run yet.
export function openViewer() {
  const player = new Player();
  for (const attach of [attachView, attachHeader, attachTransport, attachRing, attachListing, attachInspector, attachDiagram]) {
    attach(player);
  }
  return player;
}

function attachHeader(player) {
  byId("save").onclick = () => download("scenario.json", player.run.scenario);
  onKeys({ h: () => byId("hide").click() });
  player.onLoad(({ title, outcome, failures = [], postscript, warnings = [], unit }) => {
    document.title = byId("title").textContent = title;
    const lines = failures.map(({ round, text }) => {
      const button = html("button", { class: "link", title: `Go to ${unit} ${round}` }, text);
      button.onclick = () => player.go(round);
      return html("p", { class: "failure" }, button);
    });
    byId("verdict").replaceChildren(...lines, html("p", {}, postscript));
    byId("verdict").dataset.outcome = failures.length > 0 ? "failure" : outcome;
    say(byId("warnings"), warnings.map((warning) => `Warning: ${warning}`).join("\n"));
  });
}

// The script, with a mark on the line at which each agent has acted.

import { badge, followButton } from "./badge.js";
import { byId, html, refill, reveal } from "./dom.js";

const starlarkToken = new RegExp([
  /(?<comment>#.*)/,
  /(?<string>"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')/,
  /(?<keyword>\b(?:and|break|continue|def|elif|else|for|if|in|lambda|not|or|pass|return|while)\b)/,
  /(?<plain>\w+|[^])/,
].map(({ source }) => source).join("|"), "g");

export function attachListing(player) {
  const listing = byId("listing");
  let shown;

  player.onLoad(({ script = "" }) => {
    byId("script-panel").hidden = byId("code-field").hidden = !script;
    if (script !== shown) listing.replaceChildren(...linesOf(script));
    shown = script;
  });

  player.onMove((round, { agents }) => {
    for (const marks of listing.querySelectorAll(".marks")) marks.remove();
    const placed = agents.filter(({ line }) => listing.children[line - 1]);
    for (const [line, here] of Map.groupBy(placed, (agent) => agent.line)) {
      listing.children[line - 1].append(html("span", { class: "marks" }, ...here.map(badge)));
    }
    const buttons = placed.map((agent) => followButton(player, agent, `${agent.procedure}:${agent.line}`));
    const hint = round === 0 ? "Step on to see the line at which each agent acts." : "No agent has called an action.";
    refill(byId("places"), ...(buttons.length > 0 ? buttons : [html("span", { class: "hint" }, hint)]));
    placed.sort((a, b) => (b.id === player.followed) - (a.id === player.followed));
    reveal(listing, placed.map(({ line }) => listing.children[line - 1]));
  });
}

function linesOf(script) {
  const lines = [html("code", {})];
  for (const { groups } of script.trimEnd().matchAll(starlarkToken)) {
    const [kind, text] = Object.entries(groups).find(([, matched]) => matched);
    text.split("\n").forEach((piece, i) => {
      if (i > 0) lines.push(html("code", {}));
      lines.at(-1).append(kind === "plain" ? piece : html("span", { class: kind }, piece));
    });
  }
  return lines.map((code) => {
    code.normalize();
    code.style.setProperty("--indent", code.textContent.search(/[^ ]|$/)); // for the rest of a line that wraps
    return html("li", {}, code);
  });
}

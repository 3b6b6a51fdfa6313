// The space-time diagram, which the server has drawn, with a cursor at the current round.

import { badge } from "./badge.js";
import { byId, html } from "./dom.js";
import { firstIndex } from "./run.js";

export function attachDiagram(player) {
  const [scroller, sheet, plot, cursor] = ["scroller", "sheet", "plot", "cursor"].map(byId);
  const zoom = () => plot.clientWidth / player.run.diagram.width;

  player.onLoad(({ diagram }) => {
    byId("axis").replaceChildren(parseSVG(diagram.axis));
    byId("tracks").replaceChildren(parseSVG(diagram.body));
    byId("key").replaceChildren(...diagram.key.map(parseSVG));
    sheet.style.setProperty("--width", `${diagram.width}px`);
    cursor.style.left = `${(100 * (diagram.left - 5)) / diagram.width}%`;
    cursor.style.right = `${100 - (100 * (diagram.right + 5)) / diagram.width}%`;
  });

  const nodeX = ({ node }) => {
    const { diagram: { left, right }, setup: { n } } = player.run;
    return (left + ((node + 0.5) * (right - left)) / n) * zoom();
  };
  const inView = (x, margin = 0) => x >= scroller.scrollLeft + margin && x <= scroller.scrollLeft + scroller.clientWidth - margin;
  let present = [];

  function followRound(round) {
    const { scale, height } = player.run.diagram;
    const y = interpolate(scale, "round", "y", round);
    cursor.style.top = `${(100 * y) / height}%`;
    const below = y * zoom() - scroller.scrollTop;
    if (below < 0 || below > scroller.clientHeight - byId("axis").clientHeight - 4) {
      scroller.scrollTop = y * zoom() - scroller.clientHeight / 3;
    }
  }

  // Keeps all agents in view if they fit, and else the one that the player follows.
  function followAgents(followed) {
    const margin = 24;
    let xs = present.map(nodeX);
    if (xs.length === 0 || Math.max(...xs) - Math.min(...xs) > scroller.clientWidth - 2 * margin) xs = [nodeX(followed)];
    if (!xs.every((x) => inView(x, margin))) scroller.scrollLeft = (Math.min(...xs) + Math.max(...xs) - scroller.clientWidth) / 2;
  }

  function nameAgentsAside() {
    const aside = present.filter((agent) => !inView(nodeX(agent)));
    const side = (onLeft) => aside.filter((agent) => (nodeX(agent) < scroller.scrollLeft) === onLeft).map(badge);
    const [left, right] = [side(true), side(false)];
    byId("aside").hidden = aside.length === 0;
    byId("aside").replaceChildren(html("span", {}, left.length ? "← " : "", ...left), html("span", {}, ...right, right.length ? "→" : ""));
  }

  player.onMove((round, { agents }) => {
    present = agents.filter(({ status, did }) => status === "active" || did);
    followRound(round);
    followAgents(agents[player.followed]);
    nameAgentsAside();
  });
  scroller.onscroll = nameAgentsAside;

  function seek(event) {
    const y = (event.clientY - plot.getBoundingClientRect().top) / zoom();
    player.go(interpolate(player.run.diagram.scale, "y", "round", y));
  }
  plot.onclick = seek;
  plot.onpointermove = (event) => {
    if (event.pointerType === "mouse" && event.buttons === 1) seek(event);
  };
}

function parseSVG(text) {
  return new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
}

// Reads field "to" off the scale, at the place where field "from" has the given value.
function interpolate(scale, from, to, value) {
  const index = firstIndex(scale, (level) => level[from] >= value);
  const [a, b] = [scale[index - 1], scale[index]];
  if (!a || !b) return (a ?? b)[to];
  return a[to] + ((b[to] - a[to]) * (value - a[from])) / (b[from] - a[from]);
}

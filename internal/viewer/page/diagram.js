// The space-time diagram, which the server has drawn, with a cursor at the current round.

import { byId } from "./dom.js";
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

  function follow() {
    const { scale, height } = player.run.diagram;
    const y = interpolate(scale, "round", "y", player.round);
    cursor.style.top = `${(100 * y) / height}%`;
    const below = y * zoom() - scroller.scrollTop;
    if (below < 0 || below > scroller.clientHeight - byId("axis").clientHeight - 4) {
      scroller.scrollTop = y * zoom() - scroller.clientHeight / 3;
    }
  }
  player.onMove(follow);
  byId("zoom").onchange = follow;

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

// The ring after the current round. Node 0 is on top, and numbers rise clockwise.

import { byId, svg } from "./dom.js";
import { noEdge } from "./run.js";

const ringRadius = 164;
const tokenRadius = 12;

export function attachRing(player) {
  let geometry, edges, pieces;

  player.onLoad((run) => {
    geometry = new Geometry(run.setup.n);
    const nodes = [...Array(run.setup.n).keys()];
    edges = nodes.map((edge) => drawEdge(geometry, edge));
    pieces = svg("g", { id: "pieces" });
    byId("ring").replaceChildren(
      ...edges,
      ...nodes.flatMap((node) => drawNode(geometry, node)),
      drawHole(geometry, run.setup.black_hole),
      pieces,
    );
  });

  player.onMove((round, { missing, agents, marks }) => {
    byId("ring").querySelector(".gone")?.classList.remove("gone");
    edges[missing]?.classList.add("gone");
    const findPlace = geometry.stacker();
    const threads = svg("g", {});
    const place = (node) => {
      const [from, to] = [geometry.at(node, ringRadius - geometry.nodeRadius), findPlace(node)];
      threads.append(svg("line", { class: "thread", x1: from.x, y1: from.y, x2: to.x, y2: to.y }));
      return to;
    };
    pieces.replaceChildren(
      threads,
      ...(missing === noEdge ? [] : [drawGap(geometry, missing)]),
      ...agents.filter(({ status }) => status === "active").map(({ id, node }) => drawAgent(place(node), id)),
      ...marks.map(({ node, value }) => drawMark(place(node), value, player.run.communication)),
    );
  });
}

class Geometry {
  constructor(n) {
    this.n = n;
    this.spacing = (2 * Math.PI * ringRadius) / n;
    this.nodeRadius = Math.min(8, this.spacing / 4);
    this.labelEvery = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((every) => every * this.spacing >= 14 + 8 * String(n - 1).length);
  }

  // Returns the point at a node, which may be a fraction.
  at(node, radius = ringRadius) {
    const angle = (2 * Math.PI * node) / this.n;
    return { x: radius * Math.sin(angle), y: -radius * Math.cos(angle) };
  }

  // Returns a function that finds a token the first free place inward from its node.
  stacker() {
    const taken = [];
    const free = (p) => taken.every((q) => Math.hypot(p.x - q.x, p.y - q.y) >= 2 * tokenRadius + 1);
    return (node) => {
      let radius = ringRadius - tokenRadius - 13;
      while (radius > -ringRadius / 2 && !free(this.at(node, radius))) radius -= 2;
      taken.push(this.at(node, radius));
      return taken.at(-1);
    };
  }
}

function drawEdge(geometry, edge) {
  const [from, to] = [geometry.at(edge), geometry.at(edge + 1)];
  const d = `M${from.x} ${from.y}A${ringRadius} ${ringRadius} 0 0 1 ${to.x} ${to.y}`;
  return svg("g", { class: "edge", "data-edge": edge },
    svg("title", {}, `edge ${edge}`),
    svg("path", { class: "target", d }),
    svg("path", { class: "wire", d }));
}

function drawNode(geometry, node) {
  const { x, y } = geometry.at(node);
  const shapes = [svg("circle", { class: "node", cx: x, cy: y, r: geometry.nodeRadius })];
  const clearOfZero = node === 0 || geometry.n - node >= geometry.labelEvery;
  if (node % geometry.labelEvery === 0 && clearOfZero) {
    shapes.push(svg("text", { class: "number", ...geometry.at(node, ringRadius + 23) }, String(node)));
  }
  return shapes;
}

function drawHole(geometry, node) {
  const { x, y } = geometry.at(node);
  const r = Math.max(5, Math.min(tokenRadius, geometry.spacing / 2.4));
  return svg("g", { class: "black-hole secret", transform: `translate(${x} ${y})` },
    svg("title", {}, `the black hole, node ${node}`),
    svg("circle", { r }),
    svg("text", {}, r === tokenRadius ? "BH" : ""));
}

function drawGap(geometry, edge) {
  const { x, y } = geometry.at(edge + 0.5);
  const arm = Math.max(3.5, Math.min(7, geometry.spacing / 5));
  return svg("path", { class: "gap", transform: `translate(${x} ${y}) scale(${arm})`, d: "M-1 -1L1 1M-1 1L1 -1" });
}

function drawToken({ x, y }, kind, ...shapes) {
  return svg("g", { class: `token ${kind}`, transform: `translate(${x} ${y})` }, ...shapes);
}

function drawAgent(place, id) {
  return drawToken(place, `a${id}`, svg("circle", { r: tokenRadius }), svg("text", {}, `a${id}`));
}

function drawMark(place, value, communication) {
  const label = svg("text", {}, value < 1000 ? String(value) : "…");
  if (communication === "whiteboard") {
    return drawToken(place, "left", svg("title", {}, `whiteboard: ${value}`), svg("path", { d: "M-11 -7H11V7H-11Z" }), label);
  }
  const diamond = svg("path", { d: "M0 -11L11 0L0 11L-11 0Z" });
  return drawToken(place, "left", svg("title", {}, `pebbles: ${value}`), diamond, value > 1 ? label : svg("circle", { r: 2.5 }));
}

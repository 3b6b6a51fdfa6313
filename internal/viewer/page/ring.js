// The ring after the current round. Node 0 is on top, and numbers rise clockwise.

import { byId, svg } from "./dom.js";
import { noEdge } from "./run.js";

const ringRadius = 164;
const tokenRadius = 12;
const tokenPitch = 2 * tokenRadius + 3;
const queuePitch = tokenPitch + 8; // with the arrowhead

// The places of a stack, the best first: straight inward, and then fanning out.
const stackOffsets = [0, -1, 1, -2, 2]
  .flatMap((lane) => Array.from({ length: 80 }, (_, i) => ({ depth: 3 * i + tokenPitch * Math.abs(lane), side: lane * (tokenPitch + 1) })))
  .sort((a, b) => a.depth + 2 * Math.abs(a.side) - (b.depth + 2 * Math.abs(b.side)));

export function attachRing(player) {
  let geometry, edges, pieces;

  player.onLoad((run) => {
    if (geometry?.n === run.setup.n) return; // an edge may have the focus
    geometry = new Geometry(run.setup.n);
    const nodes = [...Array(run.setup.n).keys()];
    edges = nodes.map((edge) => drawEdge(geometry, edge));
    pieces = svg("g", { id: "pieces" });
    byId("ring").replaceChildren(...edges, ...nodes.flatMap((node) => drawNode(geometry, node)), pieces);
  });

  player.onMove((round, { missing, turn, dormant, agents, marks }) => {
    byId("ring").querySelector(".gone")?.classList.remove("gone");
    edges[missing]?.classList.add("gone");
    const findPlace = geometry.stacker();
    const threads = svg("g", {});
    const place = (node) => {
      const [from, to] = [geometry.at(node, ringRadius - (Number.isInteger(node) ? geometry.nodeRadius : 0)), findPlace(node)];
      threads.append(svg("line", { class: "thread", x1: from.x, y1: from.y, x2: to.x, y2: to.y }));
      return to;
    };
    const active = agents.filter(({ status }) => status === "active").sort((a, b) => a.ahead - b.ahead);
    pieces.replaceChildren(
      threads,
      drawHole(geometry, player.run.setup.black_hole, dormant),
      ...(missing === noEdge ? [] : [drawGap(geometry, missing)]),
      ...active.map((agent) => drawAgent(geometry, place(geometry.position(agent)), agent, agent.id === turn)),
      ...marks.map((mark) => drawMark(place(mark.node), mark, player.run.communication)),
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

  // An agent in transit is halfway along its edge, or behind those ahead of it as far as there is room.
  position({ node, transit, ahead }) {
    const places = Math.max(0, Math.floor((this.spacing / 2 - tokenPitch) / queuePitch));
    return node + transit * (0.5 - (Math.min(ahead, places) * queuePitch) / this.spacing);
  }

  // Returns a function that finds a token the nearest free place inward from its node, or
  // from the middle of its edge. A long edge has room for it on the wire.
  stacker() {
    const taken = [];
    const free = (p) => taken.every((q) => Math.hypot(p.x - q.x, p.y - q.y) >= tokenPitch);
    return (node) => {
      const onWire = !Number.isInteger(node) && this.spacing >= 3 * tokenPitch;
      const outermost = onWire ? ringRadius : ringRadius - tokenRadius - 13;
      const out = this.at(node, 1);
      const at = ({ depth, side }) => (
        { x: (outermost - depth) * out.x - side * out.y, y: (outermost - depth) * out.y + side * out.x }
      );
      taken.push(at(stackOffsets.find((offset) => free(at(offset))) ?? stackOffsets[0]));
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

function drawHole(geometry, node, dormant) {
  const { x, y } = geometry.at(node);
  const r = Math.max(5, Math.min(tokenRadius, geometry.spacing / 2.4));
  return svg("g", { class: `black-hole secret${dormant ? " dormant" : ""}`, transform: `translate(${x} ${y})` },
    svg("title", {}, `the ${dormant ? "dormant" : "black"} hole, node ${node}`),
    svg("circle", { r }),
    svg("text", {}, r < tokenRadius ? "" : dormant ? "bh" : "BH"));
}

function drawGap(geometry, edge) {
  const { x, y } = geometry.at(edge + 0.5);
  const arm = Math.max(3.5, Math.min(7, geometry.spacing / 5));
  return svg("path", { class: "gap", transform: `translate(${x} ${y}) scale(${arm})`, d: "M-1 -1L1 1M-1 1L1 -1" });
}

function drawToken({ x, y }, kind, ...shapes) {
  return svg("g", { class: `token ${kind}`, transform: `translate(${x} ${y})` }, ...shapes);
}

function drawAgent(geometry, place, agent, hasTurn) {
  const { id, transit, ahead, flipped } = agent;
  const label = `a${id}${flipped ? "′" : ""}`;
  const traits = [flipped && "flipped", transit && "in transit", ahead && `${ahead} ahead`].filter(Boolean);
  const token = drawToken(place, `agent a${id}`,
    svg("title", {}, [`a${id}`, ...traits].join(", ")),
    svg("circle", { r: tokenRadius }),
    svg("text", { class: label.length > 2 ? "long" : "" }, label));
  token.dataset.agent = id;
  token.classList.toggle("flipped", Boolean(flipped));
  token.classList.toggle("queued", ahead > 0);
  token.classList.toggle("actor", hasTurn);
  if (transit) {
    const degrees = (360 * geometry.position(agent)) / geometry.n + (transit < 0 ? 180 : 0);
    token.prepend(svg("path", { class: "heading", transform: `rotate(${degrees})`, d: "M9 -8L21 0L9 8Z" }));
  }
  if (hasTurn) token.prepend(svg("circle", { class: "halo", r: tokenRadius + 5 }));
  return token;
}

function drawMark(place, { value, flipped }, communication) {
  const label = svg("text", {}, (value < 1000 ? value : "…") + (flipped ? "′" : ""));
  if (communication === "whiteboard") {
    const title = svg("title", {}, `whiteboard: ${value}${flipped ? ", by a flipped agent" : ""}`);
    return drawToken(place, "left", title, svg("path", { d: "M-11 -7H11V7H-11Z" }), label);
  }
  const diamond = svg("path", { d: "M0 -11L11 0L0 11L-11 0Z" });
  return drawToken(place, "left", svg("title", {}, `pebbles: ${value}`), diamond, value > 1 ? label : svg("circle", { r: 2.5 }));
}

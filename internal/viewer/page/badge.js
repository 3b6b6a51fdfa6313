// An agent's name in its colour.

import { html } from "./dom.js";

export function badge({ id }) {
  return html("b", { class: `badge a${id}` }, `a${id}`);
}

// Returns a button that makes the player follow an agent.
export function followButton(player, agent, ...label) {
  const attributes = { class: "follow", title: `Follow a${agent.id}`, "aria-pressed": agent.id === player.pinned, "data-key": agent.id };
  const button = html("button", attributes, badge(agent), ...label);
  button.onclick = () => player.pin(agent.id);
  return button;
}

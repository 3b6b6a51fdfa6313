// The round and the switches of the view, which are kept in the address.

import { addressField, amendAddress } from "./address.js";
import { byId } from "./dom.js";

const switches = ["hide", "zoom", "code"];

export function attachView(player) {
  player.onMove((round) => amendAddress({ round: round || null }));
  for (const box of switches.map(byId)) {
    box.addEventListener("change", () => {
      amendAddress({ [box.id]: box.checked === box.defaultChecked ? null : Number(box.checked) });
      player.redraw();
    });
  }
}

// Sets the switches as the address has them, and returns its round.
export function readView() {
  for (const box of switches.map(byId)) {
    box.checked = Boolean(Number(addressField(box.id) ?? box.defaultChecked));
  }
  return Number(addressField("round")) || 0;
}

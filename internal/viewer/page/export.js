// The menu that downloads the current run as a page, a figure or a trace.

import { asMenu, byId, download } from "./dom.js";

export function attachExport(session) {
  asMenu(byId("export"));
  for (const button of byId("export").querySelectorAll("button")) {
    const name = button.value;
    button.onclick = () => session.attempt(async () => download(name, await session.ask("export", { name })));
  }
}

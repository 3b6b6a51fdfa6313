// The menu that downloads the current run as a page, a figure or a trace.

import { byId, download } from "./dom.js";

export function attachExport(session) {
  const formats = byId("export");
  formats.onchange = () => {
    const name = formats.value;
    formats.value = "";
    session.attempt(async () => download(name, await session.ask("export", { name })));
  };
}

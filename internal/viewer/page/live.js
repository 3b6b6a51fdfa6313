// The page that the server sends, which can ask for other runs.

import { attachAdversary } from "./adversary.js";
import { attachExport } from "./export.js";
import { attachOptions } from "./options.js";
import { Session } from "./session.js";
import { attachSetup } from "./setup.js";
import { openViewer } from "./viewer.js";

openViewer((player) => {
  const session = new Session(player);
  for (const attach of [attachAdversary, attachOptions, attachSetup, attachExport]) attach(session);
});

// The viewer with all that needs other runs.

import { attachAdversary } from "./adversary.js";
import { attachExport } from "./export.js";
import { attachOptions } from "./options.js";
import { Session } from "./session.js";
import { attachSetup } from "./setup.js";
import { openViewer } from "./viewer.js";

// Returns a session that puts its questions to answer(route, request, signal).
export function openSession(answer) {
  const session = new Session(openViewer(), answer);
  for (const attach of [attachAdversary, attachOptions, attachSetup, attachExport]) attach(session);
  return session;
}

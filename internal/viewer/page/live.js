// The page that the server sends, which can ask for other runs, and follows edits of the script.

import { onAddress } from "./address.js";
import { openSession } from "./controls.js";
import { embedded } from "./dom.js";
import { Run } from "./run.js";

const pollEvery = 400;

async function askServer(route, init) {
  const response = await fetch(route, init)
    .catch(() => Promise.reject(new Error("The server does not answer. Is bhcheck view still running?")));
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function post(route, request, signal) {
  return askServer(route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request), signal });
}

// Plays the run again whenever the script's digest differs from that of the text last seen.
async function followScript(session, seen) {
  for (;;) {
    const { digest, problem } = await askServer("script").catch(({ message }) => ({ problem: message }));
    if (problem) session.doubt(problem);
    else if (digest !== seen) await session.replay();
    seen = digest;
    await new Promise((resume) => setTimeout(resume, pollEvery));
  }
}

function start() {
  const [session, first] = [openSession(post), new Run(embedded("replay"))];
  session.begin(first);
  onAddress(() => session.replay());
  if (first.setup.digest) followScript(session, first.setup.digest);
}

start();

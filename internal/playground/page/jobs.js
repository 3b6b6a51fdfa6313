// Check, Prove and Stop. One job runs at a time.

import { byId, download } from "../../viewer/page/dom.js";
import { LimitError } from "./engine.js";
import { clearResults, showResults } from "./results.js";

export function attachJobs(workspace, engine, notes, openRun) {
  const [progress, status, stop] = ["progress", "status", "stop"].map(byId);
  let running = null; // the controller of the job in hand
  let asked = null; // the request whose results are on show

  function showStatus({ text, done, total }) {
    status.textContent = text;
    if (total) progress.value = done / total;
    else progress.removeAttribute("value");
  }

  function setRunning(controller) {
    running = controller;
    if (!running && document.activeElement === stop) byId("check").focus();
    stop.disabled = progress.hidden = !running;
    byId("results").ariaBusy = Boolean(running);
  }

  function markOutdated() {
    byId("outdated").hidden = !asked || JSON.stringify(asked) === JSON.stringify(workspace.request);
  }

  async function start(verb, certify = false) {
    workspace.trust();
    running?.abort();
    const [controller, request] = [new AbortController(), workspace.request];
    const actions = { openRun, note: (note) => notes.item(note), certify: () => start("prove", true) };
    const began = performance.now();
    let [results, printed] = [{}, ""];
    const show = () => showResults({ ...results, verb, printed, only: request.settings.property }, actions);
    const onNews = (news) => {
      if (news.status) return showStatus(news.status);
      ({ results } = news);
      show();
    };

    asked = request;
    markOutdated();
    setRunning(controller);
    showStatus({ text: "Loading the checker…" });
    show();
    try {
      const options = { signal: controller.signal, onNews, onPrint: (text) => (printed += text) };
      results = await engine.ask(verb, { ...request, certify, deviceMemory: navigator.deviceMemory }, options);
    } catch (error) {
      results = { ...results, ...interruption(error, controller.signal) };
    }
    if (running !== controller) return;
    setRunning(null);
    status.textContent = `${results.stopped ? "Stopped" : "Ended"} after ${((performance.now() - began) / 1000).toFixed(1)} s.`;
    show();
    if (byId("outdated").hidden) notes.add(results.notes ?? []);
    if (results.certificate) download(`${request.name.replace(/\.star$/i, "")}.smt2`, results.certificate);
  }

  byId("settings").onsubmit = (event) => {
    event.preventDefault();
    start("check");
  };
  byId("prove").onclick = () => start("prove");
  stop.onclick = () => running.abort();
  workspace.onChange(markOutdated);
  workspace.onOpen(() => {
    running?.abort();
    setRunning(null);
    asked = null;
    status.textContent = "";
    clearResults();
  });
}

// Returns what to add to the results of a job that has not ended by itself.
function interruption(error, signal) {
  if (signal.aborted) return { verdict: "incomplete", stopped: true };
  if (error instanceof LimitError) return { verdict: "incomplete", tooLarge: error.message };
  return { verdict: "error", notes: [{ severity: "error", text: error.message }] };
}

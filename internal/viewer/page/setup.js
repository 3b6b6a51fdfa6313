// The form that sets up a new run, beginning from the current one.

import { byId, say } from "./dom.js";
import { chosenParams, paramField } from "./params.js";

const scheduleFields = ["schedule", "turns", "wake"];

// The parts of the model that a scenario may override, with the choices that depend on each.
const overrides = {
  ring: [], orientation: ["flipped"], scheduler: scheduleFields, hole: ["wake"], success: [], told_n: [], max_rounds: [], max_moves: [],
};

export function attachSetup(session) {
  const [dialog, form, params, problem] = ["setup", "setup-form", "params", "setup-problem"].map(byId);
  const fields = form.elements;
  let algorithms, adversaries;
  const adversary = () => adversaries.find(({ name }) => name === fields.adversary.value);

  function showParams(values = {}) {
    const algorithm = algorithms.find(({ name }) => name === fields.algorithm.value);
    params.replaceChildren(...(algorithm.params ?? []).map((param) => paramField(param, values[param.name])));
  }

  function showAdversary() {
    const { about = "", argument = "" } = adversary() ?? {};
    say(byId("adversary-about"), about);
    byId("argument-name").textContent = argument.toLowerCase();
    byId("argument-field").hidden = fields.argument.disabled = !argument;
    byId("schedule-field").hidden = Boolean(adversary());
  }

  const untouched = (name) => fields[name].value === choiceTexts(session.player.run.setup)[name];

  // Clears those of the fields that still hold the current run's choices.
  function forget(...names) {
    for (const name of names.filter(untouched)) fields[name].value = "";
  }

  // A placement and a schedule rarely suit another ring or algorithm.
  const forgetRun = () => forget("starts", "flipped", ...scheduleFields);

  function request() {
    const { setup } = session.player.run;
    const scenario = {
      algorithm: fields.algorithm.value,
      params: chosenParams(params),
      ...Object.fromEntries(Object.keys(overrides).map((name) => [name, fields[name].value || null])),
      n: fields.n.valueAsNumber,
      told_n: Number(fields.told_n.value) || fields.told_n.value || null,
      black_hole: fields.blackHole.valueAsNumber,
      starts: numbersIn(fields.starts),
    };
    const shared = { scenario, flipped: numbersIn(fields.flipped), wake: fields.wake.valueAsNumber || 0 };
    if (adversary()) {
      return { ...shared, adversary: adversary().name + (adversary().argument ? `:${fields.argument.value}` : "") };
    }
    // Turns name agents, which a scenario with no starts cannot do.
    if (scheduleFields.every(untouched) && (scenario.starts.length > 0 || !setup.turns)) {
      return { ...shared, scenario: { ...setup, ...scenario, flipped: [] } }; // keeps what the fields cannot say
    }
    return { ...shared, schedule: fields.schedule.value, turns: numbersIn(fields.turns) };
  }

  byId("new-run").onclick = () => session.attempt(async () => {
    const { setup } = session.player.run;
    const option = ({ name }) => new Option(name, name);
    ({ algorithms, adversaries } = await session.offers());
    fields.algorithm.replaceChildren(...algorithms.map(option));
    if (fields.adversary.length === 1) fields.adversary.append(...adversaries.map(option));
    fields.algorithm.value = setup.algorithm;
    for (const name of Object.keys(overrides)) fields[name].value = setup[name] ?? "";
    for (const [name, text] of Object.entries(choiceTexts(setup))) fields[name].value = text;
    fields.n.value = setup.n;
    fields.blackHole.value = setup.black_hole;
    showParams(setup.params);
    showAdversary();
    say(problem, "");
    dialog.showModal();
  });
  fields.algorithm.onchange = () => {
    showParams();
    forgetRun();
  };
  fields.n.oninput = forgetRun;
  for (const [name, dependents] of Object.entries(overrides)) fields[name].onchange = () => forget(...dependents);
  fields.adversary.onchange = () => {
    showAdversary();
    if (adversary()?.places) fields.starts.value = "";
  };
  byId("cancel").onclick = () => dialog.close();
  form.onsubmit = (event) => {
    event.preventDefault();
    session.attempt(async () => {
      await session.change("play", request(), 0);
      dialog.close();
    }, problem);
  };
}

function numbersIn(field) {
  return (field.value.match(/\d+/g) ?? []).map(Number);
}

// Returns the adversary's choices in a scenario, by the fields that hold them.
function choiceTexts(setup) {
  const { starts, flipped = [], turns = [], wake = "" } = setup;
  return { starts: starts.join(", "), flipped: flipped.join(", "), schedule: scheduleText(setup), turns: turns.join(", "), wake: String(wake) };
}

function scheduleText({ missing = [], winners, turns, loop }) {
  const lines = missing.map(({ edge, from, to }) => `edge ${edge} absent from ${from}${to ? ` to ${to}` : ""}`);
  if (loop) lines.push(`# ${turns ? "Events" : "Rounds"} ${loop.from} to ${loop.to} repeat, unless you edit the schedule.`);
  if (winners) lines.push("# Contests keep their winners, unless you edit the schedule.");
  return lines.join("\n");
}

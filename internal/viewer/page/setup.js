// The form that sets up a new run, beginning from the current one.

import { byId, embedded, html, say } from "./dom.js";

export function attachSetup(session) {
  const { algorithms, adversaries } = embedded("menu");
  const [dialog, form, params, problem] = ["setup", "setup-form", "params", "setup-problem"].map(byId);
  const fields = form.elements;
  fields.algorithm.append(...algorithms.map(({ name }) => new Option(name, name)));
  fields.adversary.append(...adversaries.map(({ name }) => new Option(name, name)));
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

  // A placement and a schedule rarely suit another ring or algorithm.
  function forgetRun() {
    const { setup } = session.player.run;
    if (fields.starts.value === setup.starts.join(", ")) fields.starts.value = "";
    if (fields.schedule.value === scheduleText(setup)) fields.schedule.value = "";
  }

  function request() {
    const { setup } = session.player.run;
    const changed = [...params.querySelectorAll("[data-param]")].filter(({ value }) => value.trim());
    const scenario = {
      algorithm: fields.algorithm.value,
      params: Object.fromEntries(changed.map(({ dataset, value }) => [dataset.param, value])),
      ring: fields.ring.value || null,
      n: fields.n.valueAsNumber,
      told_n: fields.toldN.value ? fields.toldN.valueAsNumber : null,
      black_hole: fields.blackHole.valueAsNumber,
      starts: (fields.starts.value.match(/\d+/g) ?? []).map(Number),
    };
    if (adversary()) {
      return { scenario, adversary: adversary().name + (adversary().argument ? `:${fields.argument.value}` : "") };
    }
    if (fields.schedule.value === scheduleText(setup)) {
      return { scenario: { ...setup, ...scenario } }; // keeps what the text cannot say
    }
    return { scenario, schedule: fields.schedule.value };
  }

  byId("new-run").onclick = () => {
    const { setup } = session.player.run;
    fields.algorithm.value = setup.algorithm;
    fields.ring.value = setup.ring ?? "";
    fields.n.value = setup.n;
    fields.toldN.value = setup.told_n ?? "";
    fields.blackHole.value = setup.black_hole;
    fields.starts.value = setup.starts.join(", ");
    fields.schedule.value = scheduleText(setup);
    showParams(setup.params);
    showAdversary();
    say(problem, "");
    dialog.showModal();
  };
  fields.algorithm.onchange = () => {
    showParams();
    forgetRun();
  };
  fields.n.oninput = forgetRun;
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

// An empty field stands for the default.
function paramField({ name, about = "", choices, default: usual }, value = "") {
  const field = choices
    ? html("select", {}, ...choices.map((choice) => new Option(choice.name, choice.name === usual ? "" : choice.name)))
    : html("input", { placeholder: usual });
  field.dataset.param = name;
  field.value = value === usual ? "" : value;
  return html("label", { title: about }, name, field);
}

function scheduleText({ missing, winners, loop }) {
  const lines = missing.map(({ edge, from, to }) => `edge ${edge} absent from ${from}${to ? ` to ${to}` : ""}`);
  if (loop) lines.push(`# Rounds ${loop.from} to ${loop.to} repeat, unless you edit this text.`);
  if (winners) lines.push("# Contests keep their winners, unless you edit this text.");
  return lines.join("\n");
}

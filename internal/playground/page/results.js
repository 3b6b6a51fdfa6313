// The results of a check or a proof. Their words and numbers all come from the engine.

import { byId, html, refill } from "../../viewer/page/dom.js";

export function clearResults() {
  byId("headline").replaceChildren();
  byId("results").replaceChildren();
  byId("welcome").hidden = false;
}

// Shows results, which have a verdict once their job has ended.
export function showResults(results, actions) {
  const { verb, verdict, table, notes = [], charts = [], run, failure, report, printed, tooLarge, command } = results;
  const runButton = (scenario, key, ...label) => {
    const button = html("button", { "data-key": key, title: "Watch this run" }, ...label);
    button.onclick = () => actions.openRun(scenario);
    return button;
  };
  const failing = table?.rows.find(({ counterexample }) => counterexample);
  const certify = html("button", { id: "certify", title: "An SMT-LIB file for z3 or cvc5" }, "Save the certificate");
  certify.onclick = actions.certify;

  showHeadline(results);
  byId("welcome").hidden = true;
  refill(byId("results"), ...[
    tooLarge && html("p", { id: "too-large", class: "banner" }, `This is too large for a browser: ${tooLarge.replace(/[^?]$/, "$&.")}`),
    tooLarge && command && commandLine(command),
    notes.length > 0 && html("ul", {}, ...notes.map(actions.note)),
    failing && finding(`At n=${failing.n}, ${failing.failure}`, runButton(failing.counterexample, "first", "Watch the counterexample")),
    run && finding(failure ? `At n=${run.n}, ${failure}` : `A run at n=${run.n} leads to the error.`, runButton(run, "fault", "Watch that run")),
    ...(table ? tablesOf(table.rows, runButton) : []),
    table && html("dl", { id: "properties" }, ...table.properties.flatMap(([name, text]) => [html("dt", {}, name), html("dd", {}, text)])),
    charts.length > 0 && html("div", { id: "charts" }, ...charts.map(chartOf)),
    charts.length > 0 && html("p", { class: "hint" }, "A formula in a plot is fitted to these sizes, and is not proved."),
    report && (verb === "prove" && !run ? html("pre", { id: "report", class: "wrapped" }, report) : folded("The full report", "report", report)),
    verdict === "proved" && html("p", {}, certify),
    printed && folded("What the script has printed", "printed", printed),
    verdict && verdict !== "error" && command && !tooLarge && commandLine(command),
  ].filter(Boolean));
}

// Work that was cut short is never shown to hold, though a violation stands.
function showHeadline({ verb, verdict, table, stopped, only }) {
  const shown = verdict === "incomplete" && table?.verdict === "violated" ? "violated" : verdict;
  const details = stopped ? ["stopped"] : [];
  if (table && verdict !== table.verdict) details.push(`so far, ${table.summary}`);
  else if (table) details.push(table.summary.startsWith(shown) ? table.summary.slice(shown.length + 1) : `(${table.summary})`);
  if (only && shown !== "error") details.push(`only ${only} was asked`);
  byId("headline").dataset.verdict = shown ?? "";
  byId("headline").replaceChildren(html("b", {}, shown ?? (verb === "prove" ? "Proving…" : "Checking…")), " ", details.join("; "));
}

function finding(text, button) {
  button.classList.add("primary");
  return html("div", { class: "finding" }, html("p", {}, text), button);
}

// A new table begins wherever the model changes with n.
function tablesOf(rows, runButton) {
  const headings = ["n", "verdict", "worst rounds", "worst moves", "states"];
  const rowOf = ({ n, verdict, failure = "", rounds, moves, states, counterexample, roundsWitness, movesWitness }) => {
    const cell = (text, scenario, kind) => html("td", { class: kind }, scenario && text ? runButton(scenario, `${kind}-${n}`, text) : text || "–");
    return html("tr", { "data-verdict": verdict, title: failure },
      html("th", { scope: "row" }, String(n)), cell(verdict, counterexample, "verdict"),
      cell(rounds, roundsWitness, "rounds"), cell(moves, movesWitness, "moves"), cell(states, null, "states"));
  };
  return [...Map.groupBy(rows, ({ title }) => title)].map(([title, group]) => html("table", {},
    html("caption", {}, title),
    html("thead", {}, html("tr", {}, ...headings.map((heading) => html("th", { scope: "col" }, heading)))),
    html("tbody", {}, ...group.map(rowOf))));
}

function chartOf({ title, svg }) {
  return html("img", { alt: `A plot against n of the ${title}`, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
}

function folded(summary, id, text) {
  return html("details", {}, html("summary", {}, summary), html("pre", { id, tabindex: 0 }, text));
}

function commandLine(command) {
  return html("p", { class: "hint" }, "With bhcheck installed and the script saved, run ", html("code", { id: "command" }, command));
}

// The fields for an algorithm's parameters.

import { html } from "./dom.js";

// An empty field stands for the default.
export function paramField({ name, about = "", choices, default: usual }, value = "") {
  const field = choices
    ? html("select", {}, ...choices.map((choice) => new Option(choice.name, choice.name === usual ? "" : choice.name)))
    : html("input", { placeholder: usual });
  field.dataset.param = name;
  field.value = value === usual ? "" : value;
  return html("label", { title: about }, name, field);
}

// Returns the values that the fields within an element set, by name.
export function chosenParams(element) {
  const changed = [...element.querySelectorAll("[data-param]")].filter(({ value }) => value.trim());
  return Object.fromEntries(changed.map(({ dataset, value }) => [dataset.param, value]));
}

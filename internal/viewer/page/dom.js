// Helpers for the document. Children that are strings become text, never markup.

export function byId(id) {
  return document.getElementById(id);
}

export function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

// Returns the JSON that the page came with.
export function embedded(id) {
  return JSON.parse(byId(id).textContent);
}

// Shows a message, or hides the element if there is none.
export function say(element, message) {
  element.textContent = message;
  element.hidden = !message;
}

// Calls actions[key] for a key that is not meant for a field or for the browser.
export function onKeys(actions) {
  addEventListener("keydown", (event) => {
    const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    const taken = event.key === " " ? "button, input:not([type=range]), select" : "input[type=number], select";
    if (action && !(event.ctrlKey || event.metaKey || event.altKey || event.target.closest?.(`dialog, ${taken}`))) {
      event.preventDefault();
      action();
    }
  });
}

export function download(name, text) {
  const url = URL.createObjectURL(new Blob([text]));
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

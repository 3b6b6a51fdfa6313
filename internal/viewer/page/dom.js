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

// Replaces the children of an element. If one had the focus, it passes to that with the same data-key.
export function refill(parent, ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...children);
  if (key) parent.querySelector(`[data-key="${key}"]`)?.focus({ preventScroll: true });
}

// Scrolls a box, and nothing around it, to show all of some elements if it can, and else the first.
export function reveal(box, elements) {
  const [frame, boxes] = [box.getBoundingClientRect(), elements.map((element) => element.getBoundingClientRect())];
  let [top, bottom] = [Math.min(...boxes.map(({ top }) => top)), Math.max(...boxes.map(({ bottom }) => bottom))];
  if (bottom - top > box.clientHeight) ({ top, bottom } = boxes[0]);
  if (boxes.length > 0 && (top < frame.top || bottom > frame.top + box.clientHeight)) {
    box.scrollTop += top - frame.top - Math.max(0, box.clientHeight - (bottom - top)) / 2;
  }
}

// Returns a listener that takes a double click for one.
export function single(listener) {
  return (event) => {
    if (event.detail <= 1) listener(event);
  };
}

// The controls that need a key for themselves. A list is worked with the other arrows.
const keyOwners = {
  " ": "button, summary, select, [role=button], [type=checkbox]",
  ArrowLeft: "[type=number]",
  ArrowRight: "[type=number]",
  Home: "[type=number], select",
  End: "[type=number], select",
};

// Calls actions[key] while the viewer is on show, unless the key is meant for a control or for the browser.
export function onKeys(actions) {
  addEventListener("keydown", (event) => {
    const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    const taken = event.ctrlKey || event.metaKey || event.altKey || event.target.closest?.(`dialog[open], ${keyOwners[event.key] ?? "textarea"}`);
    if (action && !taken && byId("scrubber").checkVisibility({ visibilityProperty: true })) {
      event.preventDefault();
      action();
    }
  });
}

// Makes a details element close as a menu does: on a choice, on Escape, and on a click elsewhere.
export function asMenu(details) {
  const close = () => {
    if (details.contains(document.activeElement)) details.querySelector("summary").focus();
    details.open = false;
  };
  addEventListener("click", ({ target }) => target.closest?.("summary")?.parentElement === details || close());
  details.addEventListener("keydown", ({ key }) => key === "Escape" && close());
}

export function download(name, text) {
  const url = URL.createObjectURL(new Blob([text]));
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

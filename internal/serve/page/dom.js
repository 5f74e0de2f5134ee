// Builds elements. A string always becomes a text node, so nothing that a user wrote can become markup.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {...(Child | Child[])} children those that are false or undefined are left out
 */
export function el(tag, classes, ...children) {
  const element = document.createElement(tag);
  if (classes) element.className = classes;
  for (const child of children.flat()) {
    if (child) element.append(child);
  }
  return element;
}

/**
 * @template {HTMLElement} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} within
 */
export function find(selector, kind, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`the page lacks ${selector}`);
  return found;
}

/** @param {string} classes @param {Child | Child[]} label @param {(self: HTMLButtonElement) => void} press */
export function button(classes, label, press) {
  const element = el("button", classes, label);
  element.type = "button";
  element.addEventListener("click", () => press(element));
  return element;
}

/** @param {string} title @param {...(Child | Child[])} children */
export function section(title, ...children) {
  return el("section", "part", el("h3", "", title), ...children);
}

/**
 * A part that is built when it is first opened.
 * @param {string} classes @param {Child[]} summary @param {() => Child | Child[]} build
 */
export function folded(classes, summary, build, open = false) {
  const details = el("details", classes, el("summary", "", summary));
  const fill = () => {
    if (details.open && details.children.length === 1) details.append(el("div", "inside", build()));
  };
  details.open = open;
  details.addEventListener("toggle", fill);
  fill();
  return details;
}

/**
 * Adds items to a parent, some at a time, with a button for the next ones.
 * @template T
 * @param {HTMLElement} parent @param {T[]} items @param {number} atOnce @param {(item: T, at: number) => HTMLElement} draw
 * @param {(more: HTMLElement) => HTMLElement} wrap makes the button a fit child of the parent
 */
export function paged(parent, items, atOnce, draw, wrap = (more) => more, from = 0) {
  const drawn = items.slice(from, from + atOnce).map((item, i) => draw(item, from + i));
  parent.append(...drawn);
  if (from > 0) focusOn(drawn[0]);
  const rest = items.length - from - atOnce;
  if (rest > 0) {
    const holder = wrap(
      button("quiet more", `Show more (${rest.toLocaleString("en")} left)`, () => {
        holder.remove();
        paged(parent, items, atOnce, draw, wrap, from + atOnce);
      }),
    );
    parent.append(holder);
  }
  return parent;
}

/** Moves the keyboard's place to an element that Tab does not stop at. @param {HTMLElement} element */
export function focusOn(element) {
  element.tabIndex = -1;
  element.focus();
}

/** Tells a screen reader. @param {string} text */
export function announce(text) {
  find("#status", HTMLElement).textContent = text;
}

/** @param {number} n @param {string} noun */
export function count(n, noun) {
  return `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
}

/** @param {number} ms */
export function duration(ms) {
  if (ms >= 1000) return `${(ms / 1000).toFixed(1)} s`;
  return ms < 0.1 ? "< 0.1 ms" : `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

/** Makes a message a sentence. @param {string} message */
export function sentence(message) {
  const opening = /^(the|a|an|this|it|no|want|some|there)\b/.test(message) ? message[0].toUpperCase() : message[0];
  return opening + message.slice(1) + (/[.?!]$/.test(message) || message.includes("\n") ? "" : ".");
}

/** Copies text, and says so on the button for a moment. @param {HTMLButtonElement} pressed @param {string} text */
export async function copy(pressed, text) {
  const label = (pressed.dataset.label ??= pressed.textContent ?? "");
  try {
    await navigator.clipboard.writeText(text);
    pressed.textContent = "Copied";
  } catch {
    pressed.textContent = "Copy it by hand"; // only a page on this machine, or over HTTPS, gets a clipboard
  }
  announce(pressed.textContent);
  setTimeout(() => (pressed.textContent = label), 1500);
}

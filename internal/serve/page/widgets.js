// Small parts that several answers use.

import { button, el, sentence } from "./dom.js";

/** @import {Child} from "./dom.js" */
/** @import {Answer} from "./types.js" */
/** @typedef {"yes" | "no" | "unsure" | "bad" | "plain"} Tone */

/** @param {Tone} tone @param {Child[]} title @param {string} meaning @param {...Child} badges */
export function verdict(tone, title, meaning, ...badges) {
  const sign = el("span", "sign", { yes: "✓", no: "✕", unsure: "?", bad: "!", plain: "i" }[tone]);
  sign.ariaHidden = "true";
  const words = el(
    "div",
    "",
    el("h2", "", title),
    meaning && el("p", "", meaning),
    badges.some(Boolean) && el("p", "badges", badges),
  );
  return el("header", `verdict ${tone}`, sign, words);
}

/** @param {Tone} tone @param {string} label @param {string} meaning */
export function badge(tone, label, meaning = "") {
  const element = el("span", `badge ${tone}`, label);
  element.title = meaning;
  return element;
}

/** @param {string[] | undefined} messages */
export function warnings(messages) {
  return messages?.length
    ? el(
        "ul",
        "warnings",
        messages.map((message) => el("li", "", sentence(message))),
      )
    : undefined;
}

/** Says why an answer lacks what was asked of it. @param {Answer | undefined} answer */
export function shortfall(answer) {
  const reason = answer?.error?.message ?? (answer?.reason && `no answer was found (${answer.reason})`);
  return warnings([...(reason ? [reason] : []), ...(answer?.warnings ?? [])]);
}

/** What a run is doing after each stage that it logs. @type {Record<string, string>} */
const activities = {
  loaded: "Searching for a proof and for a counterexample",
  searched: "Searching, or simplifying what was found",
  focused: "Extracting a term from the proof",
  extracted: "Simplifying and certifying the term",
  simplified: "Writing the rewriting",
};

/** Shows that a run is under way, for as long as its element is on the page. */
export class Progress {
  #activity = el("p", "activity", "Reading the problem");
  #clock = el("span", "clock");
  #bar = el("progress", "");
  /** The time limit, once it is known. @type {number | undefined} */
  seconds;

  /** @param {() => void} cancel */
  constructor(cancel) {
    this.#bar.ariaLabel = "Time used";
    this.element = el(
      "div",
      "progress",
      this.#activity,
      this.#bar,
      el("div", "bar", this.#clock, button("cancel", "Cancel", cancel)),
    );
    const start = performance.now();
    const timer = setInterval(() => {
      if (!this.element.isConnected) clearInterval(timer);
      const spent = (performance.now() - start) / 1000;
      this.#clock.textContent = `${spent.toFixed(1)} s` + (this.seconds ? ` of at most ${this.seconds} s` : "");
      if (this.seconds) this.#bar.value = spent / this.seconds;
    }, 100);
  }

  passed = (/** @type {string} */ stage) => {
    if (Object.hasOwn(activities, stage)) this.#activity.textContent = activities[stage];
    else if (stage.startsWith("examined ")) this.#activity.textContent = stage.replace("e", "E");
  };
}

/**
 * A part that needs another run. It shows progress meanwhile, and can be cancelled and tried again.
 * @param {{signal: AbortSignal, seconds?: number}} run
 * @param {(signal: AbortSignal, passed: (stage: string) => void) => Promise<Child[] | undefined>} load
 */
export function later(run, load) {
  const holder = el("div", "");
  const start = async () => {
    const own = new AbortController();
    const progress = new Progress(() => own.abort());
    progress.seconds = run.seconds;
    holder.replaceChildren(progress.element);
    const parts = await load(AbortSignal.any([run.signal, own.signal]), progress.passed);
    holder.replaceChildren(
      el("div", "stack", parts ?? el("p", "muted", "Cancelled. ", button("quiet", "Try again", start))),
    );
  };
  start();
  return holder;
}

/**
 * Tabs, which the arrow keys move among. A panel is built when it is first chosen.
 * @param {string} classes @param {string} name @param {{label: Child | Child[], build: () => Child | Child[]}[]} choices
 */
export function tabs(classes, name, choices) {
  const list = el("div", "tablist");
  const holder = el("div", "");
  /** @type {HTMLElement[]} */
  const panels = [];
  const choose = (/** @type {number} */ chosen) => {
    buttons.forEach((tab, i) =>
      Object.assign(tab, { ariaSelected: String(i === chosen), tabIndex: i === chosen ? 0 : -1 }),
    );
    panels[chosen] ??= holder.appendChild(el("div", "panel stack", choices[chosen].build()));
    panels.forEach((panel, i) =>
      Object.assign(panel, { role: "tabpanel", ariaLabel: buttons[i].textContent, hidden: i !== chosen }),
    );
  };
  const buttons = choices.map(({ label }, i) =>
    Object.assign(
      button("tab", label, () => choose(i)),
      { role: "tab" },
    ),
  );
  Object.assign(list, { role: "tablist", ariaLabel: name }).append(...buttons);
  list.addEventListener("keydown", (event) => {
    const at = buttons.findIndex((tab) => tab === event.target);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % buttons.length, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    buttons.at(to)?.focus(); // Enter chooses, since a panel may start a run
  });
  choose(0);
  return el("div", `tabs ${classes}`, list, holder);
}

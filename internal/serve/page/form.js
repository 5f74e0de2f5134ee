// The left half of the page, which holds a question.

import { find } from "./dom.js";
import { Editor } from "./editor.js";

/** @import {Answer, Command, Details, Fault, Language, Question} from "./types.js" */
/** @import {Mark} from "./editor.js" */

export class Form {
  element = find("#question", HTMLFormElement);
  problem = new Editor(find("#problem-editor", HTMLElement));
  rewriting = new Editor(find("#rewriting-editor", HTMLElement));
  #target = find("#target", HTMLSelectElement);
  #role = find("#role", HTMLInputElement);
  #timeout = find("#timeout", HTMLSelectElement);
  #exact = find("#exact", HTMLInputElement);

  constructor() {
    this.element.addEventListener("input", ({ target }) => {
      if (target instanceof HTMLInputElement) this.#arrange();
    });
  }

  /** @param {string} name */
  #radios(name) {
    return /** @type {RadioNodeList} */ (this.element.elements.namedItem(name));
  }

  /** @returns {Question} */
  get question() {
    return {
      command: /** @type {Command} */ (this.#radios("command").value),
      language: /** @type {Language} */ (this.#radios("language").value),
      problem: this.problem.text,
      rewriting: this.rewriting.text,
      target: this.#target.value,
      role: this.#role.value.trim(),
      timeout: this.#timeout.value,
      exact: this.#exact.checked,
    };
  }

  set question(q) {
    this.#radios("command").value = q.command;
    this.#radios("language").value = q.language;
    this.problem.text = q.problem;
    this.rewriting.text = q.rewriting;
    this.#role.value = q.role;
    this.#timeout.value = q.timeout;
    if (this.#timeout.selectedIndex < 0) this.#timeout.add(new Option(q.timeout, q.timeout, false, true));
    this.#exact.checked = q.exact;
    this.#target.replaceChildren();
    this.offerTargets(q.target ? [q.target] : []);
  }

  /** Keeps the chosen target, if it is still there. @param {string[]} targets */
  offerTargets(targets) {
    const chosen = this.#target.value;
    this.#target.replaceChildren(...targets.map((name) => new Option(name, name, false, name === chosen)));
    this.#arrange();
  }

  /** Shows the controls that go with the command and the language. */
  #arrange() {
    const { language } = this.question;
    if (language !== "sql" && this.question.command === "audit") this.#radios("command").value = "rewrite";
    const { command } = this.question;
    for (const part of this.element.querySelectorAll("[data-command], [data-language]")) {
      if (!(part instanceof HTMLElement)) continue;
      part.hidden =
        !(part.dataset.command ?? command).includes(command) || (part.dataset.language ?? language) !== language;
    }
    find("#target-choice", HTMLElement).hidden = this.#target.length < 2 || command === "audit";
    for (const editor of [this.problem, this.rewriting].filter((each) => each.language !== language)) {
      editor.language = language;
      editor.redraw();
    }
  }

  /** @param {Fault} fault */
  editorOf(fault) {
    return fault.file === "rewriting" ? this.rewriting : this.problem;
  }

  /** Marks an answer's error, or what it uses. @param {Answer | undefined} answer @param {Details} details */
  mark(answer, details = {}) {
    /** @type {Mark[]} */
    const used = [];
    for (const { line } of answer?.uses?.constraints ?? []) used.push({ line, kind: "constraint" });
    for (const line of Object.values(details.lines ?? {})) used.push({ line, kind: "view" });
    this.problem.mark(used);
    this.rewriting.mark([]);
    const fault = answer?.error;
    if (fault?.line) this.editorOf(fault).mark([{ line: fault.line, column: fault.column, kind: "fault" }]);
  }
}

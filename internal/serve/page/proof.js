// Draws a proof as a tree. Only what has been unfolded is on the page, so the size of the proof hardly matters.
// A run of steps with one premise each is a flat list, and a step with several opens a case for each.

import { button, count, el, focusOn, folded, paged } from "./dom.js";

/** @import {Child} from "./dom.js" */
/** @import {Edge, Graph, Side} from "./types.js" */

const stepsAtOnce = 30;
const casesAtOnce = 20;
/** A case below this many others is shown on its own, so that indentation does not eat the width. */
const deepest = 6;
/** A formula that has a name is written out at once if it has no more characters than this. */
const shortFormula = 200;

// Quoted text and fields are matched only so that nothing in them is taken for a formula's name.
const namePattern = /('[^']*'|"[^"]*"|\.?[\p{L}\p{N}_′]+)/u;

/** Spells a text, with a button for each name that writes it out. @param {Graph} graph @param {string} text @returns {Child[]} */
function spell(graph, text) {
  return text.split(namePattern).map((piece) => {
    if (!Object.hasOwn(graph.definitions, piece)) return piece;
    const name = button("name", piece, (self) => {
      const written = el("span", "", "(", spell(graph, graph.definitions[piece]), ")");
      self.replaceWith(written);
      focusOn(written);
    });
    name.title = "Write this formula out";
    return name;
  });
}

/** @param {Graph} graph @param {number} id */
function drawPhrase(graph, id) {
  const { text, copies = 0 } = graph.phrases[id];
  const name = text.replace(/^¬/, "");
  let shown = text;
  if (Object.hasOwn(graph.definitions, name) && graph.definitions[name].length <= shortFormula) {
    shown = name === text ? graph.definitions[name] : `¬(${graph.definitions[name]})`;
  }
  return el("span", `phrase copies-${copies}`, spell(graph, shown));
}

/** @param {Graph} graph @param {string} word @param {number[] | undefined} ids */
function clause(graph, word, ids) {
  return (
    ids &&
    paged(el("span", "clause", word && el("span", "word", word)), ids, casesAtOnce, (id) => drawPhrase(graph, id))
  );
}

/** What a premise gains. @param {Graph} graph @param {Side} side */
function gains(graph, side) {
  return [clause(graph, "assume", side.left), clause(graph, "show", side.right)];
}

/** @param {Graph} graph */
export function drawSequent(graph) {
  const list = (/** @type {number[]} */ ids) =>
    paged(el("div", "formulas"), ids, stepsAtOnce, (id) => el("div", "", drawPhrase(graph, id)));
  const byCopy = (graph.left ?? []).toSorted((a, b) => (graph.phrases[a].copies ?? 0) - (graph.phrases[b].copies ?? 0));
  return el(
    "div",
    "sequent",
    list(byCopy),
    el("div", "goal", el("span", "turnstile", "⊢"), graph.right ? list(graph.right) : "⊥"),
  );
}

/** @param {Graph} graph */
export function drawProof(graph) {
  return new Tree(graph).element;
}

class Tree {
  #view = el("div", "");
  /** The steps that are on the page. @type {Map<number, HTMLElement>} */
  #rows = new Map();
  /** The steps at which the view began, the present one last. @type {number[]} */
  #trail = [];
  /** The edges that lead to each step. It is drawn under the first, and the others link to it. @type {Edge[][]} */
  #uses;

  /** @param {Graph} graph */
  constructor(graph) {
    this.graph = graph;
    this.steps = graph.steps ?? [];
    this.#uses = this.steps.map(() => []);
    for (const step of this.steps) step.premises?.forEach((edge) => this.#uses[edge.step].push(edge));
    this.back = button("quiet", "Back", () => this.#begin(this.#trail.splice(-2)[0], true));
    const number = Object.assign(el("input", ""), {
      type: "number",
      min: "1",
      max: String(this.steps.length),
      required: true,
    });
    const jump = el("form", "", el("label", "", "Go to step ", number));
    jump.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#goTo(number.valueAsNumber - 1);
    });
    this.place = el("span", "muted");
    this.element = el("div", "proof", el("div", "bar", el("span", "", this.place, this.back), jump), this.#view);
    this.#begin(0, false);
  }

  /** Shows the subproof of a step alone. @param {number} at @param {boolean} focused */
  #begin(at, focused) {
    this.#trail.push(at);
    this.#rows.clear();
    this.#view.replaceChildren(this.#run(el("div", "run"), at, 0));
    this.back.hidden = this.#trail.length === 1;
    this.place.textContent = at
      ? `From step ${(at + 1).toLocaleString("en")} of ${count(this.steps.length, "step")}`
      : "";
    if (focused) this.#goTo(at);
  }

  /** @param {number} at */
  #goTo(at) {
    const row = this.#rows.get(at);
    if (!row) return this.#begin(at, true);
    for (let fold = row.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null)
      fold.open = true;
    focusOn(row);
  }

  /**
   * Adds steps to a list, up to one that does not have exactly one premise.
   * @param {HTMLElement} list @param {number} at @param {number} depth
   */
  #run(list, at, depth) {
    for (let drawn = 0; drawn < stepsAtOnce; drawn++) {
      const premises = this.steps[at].premises ?? [];
      list.append(this.#row(at));
      if (premises.length !== 1) {
        if (premises.length)
          list.append(paged(el("div", "cases"), premises, casesAtOnce, (edge, i) => this.#case(edge, i, depth + 1)));
        return list;
      }
      if (this.#isLink(premises[0])) {
        list.append(this.#link("As in step", premises[0].step));
        return list;
      }
      at = premises[0].step;
    }
    list.append(
      button("quiet more", "Show the next steps", (self) => {
        self.remove();
        this.#run(list, at, depth);
        this.#goTo(at);
      }),
    );
    return list;
  }

  /** @param {Edge} edge */
  #isLink(edge) {
    return this.#uses[edge.step][0] !== edge;
  }

  /** @param {string} words @param {number} at */
  #link(words, at) {
    return button("quiet more link", `${words} ${(at + 1).toLocaleString("en")}`, () => this.#goTo(at));
  }

  /** @param {Edge} edge @param {number} i @param {number} depth */
  #case(edge, i, depth) {
    const inside = () => {
      if (this.#isLink(edge)) return this.#link("As in step", edge.step);
      return depth > deepest ? this.#link("Go on at step", edge.step) : this.#run(el("div", "run"), edge.step, depth);
    };
    return folded("case", [el("span", "", el("span", "word", `Case ${i + 1}`), gains(this.graph, edge))], inside);
  }

  /** @param {number} at */
  #row(at) {
    const { graph } = this;
    const { rule, on, by, with: terms, premises = [] } = this.steps[at];
    const uses = this.#uses[at].length;
    const what = el(
      "div",
      "",
      clause(graph, "", on),
      clause(graph, "by", by),
      terms && el("span", "clause", el("span", "word", "with"), el("span", "phrase", terms)),
      premises.length === 0 && el("span", "word closed", "closed"),
      uses > 1 && el("span", "word", `used ${uses} times`),
    );
    const gained = premises.length === 1 && el("div", "gained", gains(graph, premises[0]));
    const row = el(
      "div",
      "step",
      el("span", "number", String(at + 1)),
      el("span", "rule", rule),
      el("div", "", what, gained),
    );
    this.#rows.set(at, row);
    return row;
  }
}

// The editor is a plain textarea, whose text is transparent, over a coloured copy that wraps in the same places.
// So typing, undo, selection and screen readers are the browser's own, and Tab leaves it as it leaves any field.

import { el, find } from "./dom.js";
import { drawToken, tokenLines } from "./highlight.js";

/** @import {Language} from "./types.js" */
/** @import {Token} from "./highlight.js" */
/** @typedef {{line: number, kind: "view" | "constraint" | "fault", column?: number}} Mark */

export class Editor {
  /** @type {Language} */
  language = "sql";
  /** @type {Mark[]} */
  #marks = [];
  /** What each line was last drawn from. @type {string[]} */
  #drawn = [];

  /** @param {HTMLElement} frame */
  constructor(frame) {
    this.frame = frame;
    this.area = find("textarea", HTMLTextAreaElement, frame);
    this.lines = find(".lines", HTMLElement, frame);
    this.area.addEventListener("input", () => this.mark([]));
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    this.frame.scrollTop = 0;
    this.mark([]);
  }

  /** Replaces the marks, and draws the lines that have changed. @param {Mark[]} marks */
  mark(marks) {
    this.#marks = marks;
    this.area.ariaInvalid = String(marks.some((mark) => mark.kind === "fault"));
    const lines = tokenLines(this.text, this.language);
    const marked = new Map(marks.map((mark) => [mark.line - 1, mark]));
    const before = this.#drawn;
    const after = lines.map((line, i) => JSON.stringify([line, marked.get(i)]));
    const shorter = Math.min(before.length, after.length);
    let head = 0;
    let tail = 0;
    while (head < shorter && before[head] === after[head]) head++;
    while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;

    const stale = document.createRange();
    stale.setStart(this.lines, head);
    stale.setEnd(this.lines, before.length - tail);
    stale.deleteContents();
    const fresh = document.createDocumentFragment();
    for (let i = head; i < after.length - tail; i++) fresh.append(drawLine(lines[i], marked.get(i)));
    stale.insertNode(fresh);
    this.#drawn = after;
  }

  /** Draws it again, after a change of language. */
  redraw() {
    this.mark(this.#marks);
  }

  /** Scrolls the editor, and not the page, to a line. @param {number} line */
  scrollTo(line) {
    const row = this.lines.children[line - 1];
    if (!(row instanceof HTMLElement)) return;
    const below = row.offsetTop - this.frame.scrollTop;
    if (below < 0 || below + row.offsetHeight > this.frame.clientHeight) {
      this.frame.scrollTop = row.offsetTop - this.frame.clientHeight / 3;
    }
  }

  /** Puts the caret at a place. Both numbers are from 1, and the column counts characters. @param {number} line */
  goTo(line, column = 1) {
    const lines = this.text.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    const at = start + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length;
    this.area.setSelectionRange(at, at);
    this.area.focus({ preventScroll: true });
    this.scrollTo(line);
    this.lines.children[line - 1]?.scrollIntoView({ block: "nearest" });
  }
}

/** @param {Token[]} tokens @param {Mark | undefined} mark */
function drawLine(tokens, mark) {
  const shown = mark?.column ? underlined(tokens, mark.column) : tokens;
  return el("div", mark ? `line ${mark.kind}` : "line", shown.map(drawToken));
}

/** Makes the word or sign at a column a token of its own. @param {Token[]} tokens @param {number} column */
function underlined(tokens, column) {
  let ahead = column - 1;
  for (const [i, { text, kind }] of tokens.entries()) {
    const characters = [...text];
    if (ahead >= characters.length) {
      ahead -= characters.length;
      continue;
    }
    const rest = characters.slice(ahead).join("");
    const word = rest.match(/^(?:[\p{L}\p{N}_.]+|[^])/u)?.[0] ?? "";
    const opening = characters.slice(0, ahead).join("");
    return tokens.toSpliced(
      i,
      1,
      { text: opening, kind },
      { text: word, kind: "wrong" },
      { text: rest.slice(word.length), kind },
    );
  }
  return [...tokens, { text: " ", kind: "wrong" }];
}

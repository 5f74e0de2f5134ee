// Colours SQL and the problem language. It only has to look right; the server does the reading.

import { button, copy, el } from "./dom.js";

/** @import {Language} from "./types.js" */
/** @typedef {{text: string, kind: string}} Token */

/** @param {string} text */
const words = (text) => new Set(text.split(/\s+/));

const vocabulary = {
  sql: {
    keyword:
      words(`add all alter always and any array as asc between by cascade case cast check column constraint create
      cross cube default desc distinct domain else enable end enum except exists false fetch filter for foreign from full
      function generated grant group grouping having ilike in index inner intersect into is join key lateral left like limit
      materialized natural not null nulls offset on only or order outer over partition policy primary recursive references
      returns right role rollup row schema security select set sets stored table then to true type union unique using values
      view when where window with within`),
    type: words(`bigint bigserial boolean bytea char date decimal double float int integer interval json jsonb numeric
      precision real serial smallint text time timestamp timestamptz uuid varchar`),
  },
  nrc: {
    keyword:
      words(`and constraint define else except exists false flatten for forall foreign get if in input intersect key
      let minus not null or output query references subset table then true type union view where`),
    type: words("atom unit"),
  },
};

// In order: a comment, a string, a quoted name, a number, a word.
const token = /(--.*|\/\*[^]*?(?:\*\/|$))|('[^']*'?)|"[^"]*"?|(\$?\d+(?:\.\d+)?)|([\p{L}_][\p{L}\p{N}_$]*)/gu;

/** Longer texts stay plain, so that typing stays quick. */
const mostColoured = 200_000;

/** Cuts a text into lines of tokens. @param {string} text @param {Language} language @returns {Token[][]} */
export function tokenLines(text, language) {
  /** @type {Token[][]} */
  const lines = [[]];
  const add = (/** @type {string} */ piece, /** @type {string} */ kind) => {
    piece.split("\n").forEach((part, i) => {
      if (i > 0) lines.push([]);
      if (part) lines[lines.length - 1].push({ text: part, kind });
    });
  };
  let done = 0;
  for (const match of text.length <= mostColoured ? text.matchAll(token) : []) {
    const kind = kindOf(match, language);
    if (!kind) continue;
    add(text.slice(done, match.index), "");
    add(match[0], kind);
    done = match.index + match[0].length;
  }
  add(text.slice(done), "");
  return lines;
}

/** @param {RegExpExecArray} match @param {Language} language */
function kindOf({ 1: comment, 2: string, 3: number, 4: word, index, input }, language) {
  if (comment) return "comment";
  if (string || number) return "constant";
  if (!word || input[index - 1] === ".") return "";
  const { keyword, type } = vocabulary[language];
  if (keyword.has(word.toLowerCase())) return "keyword";
  return type.has(word.toLowerCase()) ? "type" : "";
}

/** @param {Token} token */
export function drawToken({ text, kind }) {
  return kind ? el("span", kind, text) : text;
}

/** A block of code, ready to copy. @param {string} text @param {Language} language */
export function code(text, language) {
  const lines = tokenLines(text.trimEnd(), language).flatMap((line) => [...line.map(drawToken), "\n"]);
  return el(
    "div",
    "code",
    button("quiet copy", "Copy", (self) => copy(self, text)),
    el("pre", language, lines.slice(0, -1)),
  );
}

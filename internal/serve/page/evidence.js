// Shows a no: the databases, the views that cannot tell them apart, the answers that differ, and what would mend it.

import { count, el, folded, paged, section, sentence } from "./dom.js";
import { code } from "./highlight.js";
import { drawValue } from "./values.js";

/** @import {Answer, Evidence, Named, Suggestion, Value} from "./types.js" */

const tablesAtOnce = 8;
const mostNamed = 6;

/** @param {Answer} answer @param {Evidence | undefined} evidence */
export function drawPair(answer, evidence) {
  const { left_sql: left, right_sql: right } = answer.counterexample ?? {};
  const sides = ["Database 1", "Database 2"];
  const asSets = answer.duplicates === "may-differ";
  return [
    evidence?.tables && section("Take two databases", relations(evidence.tables, sides)),
    evidence?.parameters && section("With the same parameters", scrolled(evidence.parameters)),
    evidence?.views &&
      section(`The views are the same on both${asSets ? ", as sets" : ""}`, relations(evidence.views, sides)),
    evidence && section("Yet the answers differ", sideBySide({ ...evidence.answers, name: "" }, sides)),
    answer.suggestions && section("What would make it answerable", answer.suggestions.map(drawSuggestion)),
    left &&
      right &&
      folded(
        "aside",
        ["Scripts that load the two databases"],
        () => [left, right].map((script, i) => code(`-- ${sides[i]}\n${script}`, "sql")),
        !evidence,
      ),
  ];
}

/** For a rewriting that is wrong. @param {Answer} answer @param {Evidence | undefined} evidence */
export function drawDifference(answer, evidence) {
  const script = answer.database_sql;
  return [
    evidence?.tables && section("Take this database", relations(evidence.tables, [])),
    evidence?.parameters && section("With these parameters", scrolled(evidence.parameters)),
    evidence?.views && section("Its views", relations(evidence.views, [])),
    evidence &&
      section("The answers differ", sideBySide({ ...evidence.answers, name: "" }, ["The query", "Your rewriting"])),
    script && folded("aside", ["A script that loads the database"], () => code(script, "sql"), !evidence),
  ];
}

/** @param {Suggestion} suggestion */
function drawSuggestion({ text, sql }) {
  return folded("card", [sentence(text[0].toUpperCase() + text.slice(1))], () => [
    el("p", "muted", "This rewriting is then certified:"),
    code(sql, "sql"),
  ]);
}

/** Those that differ come first, and the empty ones share a line. @param {Named[]} all @param {string[]} sides */
export function relations(all, sides) {
  const isEmpty = (/** @type {Named} */ n) => !n.second && n.first.shape === "bag" && !n.first.items;
  const differing = all.filter((n) => n.second);
  const same = all.filter((n) => !n.second && !isEmpty(n));
  const empty = all.filter(isEmpty).map((n) => n.name);
  const listed = empty.length > mostNamed ? count(empty.length, "other") : empty.join(", ");
  const single = (/** @type {Named} */ n) => figure(n.name, differing.length ? "in both" : "", n.first);
  return [
    differing.length > 0 && paged(el("div", "stack"), differing, tablesAtOnce, (n) => sideBySide(n, sides)),
    same.length > 0 && paged(el("div", "figures"), same, tablesAtOnce, single),
    empty.length > 0 &&
      el(
        "p",
        "muted",
        empty.length === all.length && all.length > mostNamed ? "All are empty." : `No rows in ${listed}.`,
      ),
  ];
}

/** @param {Named} named @param {string[]} sides */
function sideBySide({ name, first, second }, sides) {
  return el(
    "div",
    "pair",
    [first, second ?? first].map((value, i) => figure(name, sides[i], value)),
  );
}

/** @param {string} name @param {string} where @param {Value} value */
function figure(name, where, value) {
  return el(
    "figure",
    "",
    el("figcaption", "", name && el("code", "", name), where && el("span", "", where)),
    scrolled(value),
  );
}

/** @param {Value} value */
function scrolled(value) {
  return el("div", "scrolled", drawValue(value));
}

// Shows a yes: the rewriting in each dialect, and what it uses.

import { call, requestOf } from "./client.js";
import { button, el, paged, section } from "./dom.js";
import { code } from "./highlight.js";
import { later, shortfall, tabs, warnings } from "./widgets.js";

/** @import {Run} from "./types.js" */

const chipsAtOnce = 12;

/** @param {Run} run */
export function drawRewriting(run) {
  const { answer, details, question } = run;
  const term = details.term ?? answer.rewriting;
  const inNRC = term
    ? [{ label: "NRC", build: () => [code(term, "nrc"), question.language === "sql" && asSets()] }]
    : [];
  const written = answer.sql;
  const inSQL = [
    { label: "PostgreSQL", build: () => (written ? code(written, "sql") : translated(run, "sql")) },
    { label: "DuckDB", build: () => translated(run, "duckdb") },
    { label: "Spark", build: () => translated(run, "spark") },
  ];
  return tabs("dialects", "Dialect", question.language === "sql" ? [...inSQL, ...inNRC] : [...inNRC, ...inSQL]);
}

function asSets() {
  return el("p", "muted", "In the paper's calculus, where every collection is a set.");
}

/** @param {Run} run @param {string} to */
function translated(run, to) {
  return later(run, async (signal, passed) => {
    const shown = await call("explain", { ...requestOf(run.question), to }, signal, passed);
    if (!shown) return undefined;
    const fresh = shown.answer && {
      ...shown.answer,
      warnings: shown.answer.warnings?.filter((w) => !run.answer.warnings?.includes(w)),
    };
    if (fresh?.verdict !== "determined" || !fresh.sql)
      return [shortfall(fresh) ?? warnings(["this dialect cannot say the rewriting"])];
    const unchecked =
      !fresh.sql_certified &&
      !fresh.warnings?.length &&
      el("p", "muted", "Written from the rewriting. This text itself was not proved.");
    return [code(fresh.sql, "sql"), unchecked, warnings(fresh.warnings)];
  });
}

/** Lists the views and constraints. Each leads to its line. @param {Run} run */
export function drawUses({ answer: { uses }, details, reveal }) {
  if (!uses) return undefined;
  const lines = new Map(Object.entries(details.lines ?? {}));
  const chip = (/** @type {string} */ kind, /** @type {string} */ text, line = 0) => {
    if (!line) return el("span", `chip ${kind}`, el("code", "", text));
    return button(`chip ${kind}`, [el("code", "", text), el("span", "muted", `line ${line}`)], () => reveal(line));
  };
  const row = (/** @type {string} */ title, /** @type {HTMLElement[]} */ chips) => [
    el("dt", "", title),
    chips.length ? paged(el("dd", ""), chips, chipsAtOnce, (each) => each) : el("dd", "muted", "none"),
  ];
  return section(
    "What it uses",
    el(
      "dl",
      "uses",
      row(
        "Views",
        uses.views.map((name) => chip("view", name, lines.get(name))),
      ),
      row(
        "Constraints",
        uses.constraints.map(({ line, text }) => chip("constraint", text, line)),
      ),
    ),
  );
}

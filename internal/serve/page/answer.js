// Draws an answer, whatever its verdict.

import { duration, el } from "./dom.js";
import { drawDifference, drawPair } from "./evidence.js";
import { drawWhy } from "./pipeline.js";
import { drawRewriting, drawUses } from "./rewriting.js";
import { badge, verdict, warnings } from "./widgets.js";

/** @import {Child} from "./dom.js" */
/** @import {Answer, Run} from "./types.js" */

/** @type {Record<string, string>} */
const reasons = {
  timeout:
    "The time ran out before a proof or a counterexample was found. More time may help, but some questions have neither.",
  memory: "The run reached the server's memory limit.",
  interrupted: "The server was stopped.",
  unsupported: "The answer depends on something that can be neither proved nor evaluated here.",
};

/** @param {Run} run @returns {Child[]} */
export function drawAnswer(run) {
  const { answer, details } = run;
  const name = answer.target === "query" ? "The query" : el("code", "", answer.target);
  const took = el("span", "muted", duration(answer.stats.total_ms ?? 0));
  const notes = warnings(answer.warnings);
  switch (answer.verdict) {
    case "determined":
      return [
        verdict("yes", [name, " can be answered from the views"], "", ...guarantees(answer), took),
        drawRewriting(run),
        notes,
        drawUses(run),
        drawWhy(run),
      ];
    case "verified":
      return [
        verdict("yes", ["The rewriting is right"], "", ...guarantees(answer), took),
        notes,
        drawUses(run),
        drawWhy(run),
      ];
    case "not-determined":
      return [
        verdict("no", [name, " cannot be answered from the views"], "", confirmed(), took),
        ...drawPair(answer, details.evidence),
        notes,
      ];
    case "refuted":
      return [
        verdict("no", ["The rewriting is wrong"], "", confirmed(), took),
        ...drawDifference(answer, details.evidence),
        notes,
      ];
    case "unknown":
      return [
        verdict("unsure", ["Unknown"], reasons[answer.reason ?? ""], badge("unsure", answer.reason ?? ""), took),
        notes,
      ];
  }
  const title = answer.error?.internal
    ? "This is a fault in nrcprove"
    : answer.error?.line
      ? "There is an error in the text"
      : "It could not be run";
  return [verdict("bad", [title], answer.error?.message ?? "")];
}

function confirmed() {
  return badge("no", "Confirmed counterexample", "The constraints, the views and the query were evaluated on it.");
}

/** @param {Answer} answer */
function guarantees({ certified, sql, sql_certified: sqlCertified, duplicates }) {
  return [
    (sql ? sqlCertified : certified)
      ? badge("yes", "Certified", "A checked proof shows that this very text equals the query.")
      : badge(
          "unsure",
          "Not certified",
          "The query is proved to be determined, but this text was not proved equal to it.",
        ),
    duplicates === "exact" && badge("yes", "Exact", "The same rows, as often, with the same types and order."),
    duplicates === "may-differ" && badge("unsure", "Duplicates may differ", "The same rows, as a set."),
  ];
}

// Shows an audit: a status for each column, which opens on its evidence.

import { count, el, folded, paged } from "./dom.js";
import { relations } from "./evidence.js";
import { code } from "./highlight.js";
import { badge, verdict, warnings } from "./widgets.js";

/** @import {Child} from "./dom.js" */
/** @import {Audit, Finding, Named} from "./types.js" */
/** @import {Tone} from "./widgets.js" */

const tablesAtOnce = 25;

/** @type {Record<Finding["status"], {tone: Tone, label: string, meaning: string}>} */
const statuses = {
  exposed: { tone: "bad", label: "exposed", meaning: "With its table's key, it can be had for every row." },
  "partly-exposed": {
    tone: "no",
    label: "partly exposed",
    meaning: "With its table's key, it can be had for the rows that meet a condition.",
  },
  influences: {
    tone: "unsure",
    label: "has influence",
    meaning: "Something visible depends on it, or is tied to it. It may leak.",
  },
  unused: {
    tone: "yes",
    label: "unused",
    meaning: "Nothing visible depends on it, and no constraint ties it to anything visible.",
  },
  unknown: { tone: "plain", label: "unknown", meaning: "It was not decided, so it may leak." },
};

/** @param {Audit} audit @param {(Named[] | null)[]} databases for each column @returns {Child[]} */
export function drawAudit(audit, databases) {
  const tally = Object.entries(statuses).map(([status, { tone, label, meaning }]) => {
    const n = audit.columns.filter((finding) => finding.status === status).length;
    return n > 0 && badge(tone, `${n} ${label}`, meaning);
  });
  const who = audit.role ? ["the role ", el("code", "", audit.role)] : ["a reader of the views"];
  /** The positions of each table's columns. @type {Map<string, number[]>} */
  const tables = new Map();
  audit.columns.forEach(({ schema, table }, i) => {
    const name = schema === "public" ? table : `${schema}.${table}`;
    tables.set(name, [...(tables.get(name) ?? []), i]);
  });
  const drawTable = (/** @type {[string, number[]]} */ [name, positions]) =>
    el(
      "section",
      "part",
      el("h3", "", el("code", "", name), el("span", "muted", count(positions.length, "column"))),
      el(
        "div",
        "findings",
        positions.map((i) => drawFinding(audit, audit.columns[i], databases[i])),
      ),
    );
  return [
    verdict("plain", ["What ", ...who, " can learn"], "", ...tally),
    warnings(audit.warnings),
    paged(el("div", "stack loose"), [...tables], tablesAtOnce, drawTable),
  ];
}

/** @param {Audit} audit @param {Finding} finding @param {Named[] | null} tables */
function drawFinding(audit, finding, tables) {
  const { tone, label, meaning } = statuses[finding.status];
  const { sql, set_role: role, examined } = finding;
  const summary = [
    el("code", "", finding.column),
    el("span", "", badge(tone, label)),
    el("span", "muted", gist(finding)),
  ];
  return folded(`finding ${finding.status}`, summary, () => [
    el("p", "muted", meaning, role && [" This must run as the role ", el("code", "", role), "."]),
    sql && code(sql, "sql"),
    examined && el("p", "muted", `Examined: ${examined.join(", ") || "nothing is visible"}.`),
    ...(tables
      ? [
          el("p", "muted", "These two databases differ on what is visible:"),
          ...relations(tables, ["Database 1", "Database 2"]),
        ]
      : []),
    warnings(finding.warnings?.filter((warning) => !audit.warnings?.includes(warning))),
  ]);
}

/** @param {Finding} finding */
function gist({ status, reads, condition, through, reason }) {
  if (status === "influences") return `through ${through}`;
  return [reads && `in ${reads.join(", ")}`, condition && `where ${condition}`, through ?? reason]
    .filter(Boolean)
    .join("; ");
}

// Shows why a yes is true: the paper's stages, and the other proofs behind the answer.

import { call, requestOf } from "./client.js";
import { count, duration, el, folded, paged, section, sentence } from "./dom.js";
import { code } from "./highlight.js";
import { drawProof, drawSequent } from "./proof.js";
import { later, shortfall, tabs } from "./widgets.js";

/** @import {Child} from "./dom.js" */
/** @import {Answer, Pipeline, Run, Stage} from "./types.js" */

/** After a slower rewriting, only its proof is asked for again: simplifying may take all the time there is. */
const quickMilliseconds = 1000;
const proofsAtOnce = 12;

/** @param {Run} run */
export function drawWhy(run) {
  const request = requestOf(run.question);
  if (request.command === "rewrite" && run.answer.stats.total_ms > quickMilliseconds) request.command = "prove";
  return folded("aside why", ["Why it is true"], () =>
    later(run, async (signal, passed) => {
      const shown = await call("pipeline", request, signal, passed);
      if (!shown) return undefined;
      return shown.pipeline && shown.answer?.verdict === run.answer.verdict
        ? drawPipeline(run, shown.answer, shown.pipeline)
        : [shortfall(shown.answer)];
    }),
  );
}

/** @param {Run} run @param {Answer} again the answer that came with the proofs @param {Pipeline} pipeline */
function drawPipeline(run, again, pipeline) {
  const { obligations, certificates, stopped } = pipeline;
  const cutShort =
    stopped &&
    el("p", "muted", sentence(`${pipeline.sequent ? "The later stages are missing" : "There is none"}: ${stopped}`));
  const isPlain = again.duplicates === "exact" && again.stats.certificate_size === 0;
  const claim = `The rewriting equals the query${run.question.language === "sql" ? ", as a set" : ""}`;
  return [
    isPlain &&
      section(
        "Proved by the laws of SQL alone",
        el("p", "muted", "With the views written out, the two queries match, and no obligation is left."),
      ),
    obligations &&
      section(
        `Proved by ${count(obligations.length, "obligation")}`,
        el(
          "p",
          "muted",
          "A matching pairs the rows of the query (t1, t2, …) with those of the rewriting (r1, r2, …). " +
            "Each proof assumes that a matching fails, and finds a contradiction.",
        ),
        paged(el("div", "stack tight"), obligations, proofsAtOnce, drawObligation),
      ),
    (pipeline.sequent || cutShort) &&
      section("The paper's pipeline", pipeline.sequent && drawStages(run, pipeline), cutShort),
    certificates &&
      section(
        "The certificate",
        certificates.map((stage) =>
          folded(
            "card",
            [el("span", "", claim), steps(stage)],
            () => proofOf(stage),
            run.answer.verdict === "verified",
          ),
        ),
      ),
  ];
}

/** @param {Stage} stage */
function drawObligation(stage) {
  const parts = (stage.about ?? "").split("; ");
  const claim = parts.pop() ?? "";
  const summary = el(
    "span",
    "",
    claim.charAt(0).toUpperCase() + claim.slice(1),
    parts.map((matching) => el("code", "matching", matching)),
  );
  return folded("card obligation", [summary, steps(stage)], () => proofOf(stage));
}

/** @param {Stage} stage */
function steps(stage) {
  return el("span", "muted size", count(stage.size, "step"));
}

/** @param {Stage} stage */
function proofOf({ graph }) {
  if (!graph) return el("p", "muted", "This proof is too large to show. The flag --proof saves it as a file.");
  return [folded("aside", ["The sequent that it proves"], () => drawSequent(graph)), drawProof(graph)];
}

/** @param {Stage} stage */
function termOf({ term }) {
  return term ? code(term, "nrc") : el("p", "muted", "This term is too large to show.");
}

/** @param {Run} run @param {Pipeline} pipeline */
function drawStages({ answer, details }, { sequent, found, focused, extracted }) {
  const { stats } = answer;
  const certified = answer.certified ? "A proof of its own certifies it." : "It is not certified.";
  const final = details.term
    ? { size: stats.rewriting_size, ms: stats.simplify_ms || stats.sql_ms, term: details.term }
    : undefined;
  /** @type {[string, Stage | undefined, string, string, (stage: Stage) => Child | Child[]][]} */
  const stages = [
    [
      "Sequent (⋆)",
      sequent,
      "formula",
      "Two copies of the schema Σ share the views. Then they have the same answer.",
      ({ graph }) => graph && [legend(), drawSequent(graph)],
    ],
    [
      "Found proof",
      found,
      "step",
      "The search's proof of (⋆), which the checker accepted. It reads from the conclusion down.",
      (stage) => [legend(), proofOf(stage)].flat(),
    ],
    [
      "Focused proof",
      focused,
      "step",
      "The same proof in the focused calculus, from which a term can be read.",
      (stage) => [legend(), proofOf(stage)].flat(),
    ],
    [
      "Extracted term",
      extracted,
      "token",
      "Read off the focused proof by interpolation. It is right, but seldom small.",
      termOf,
    ],
    ["Final term", final, "token", `The simplest term that was found, by any means. ${certified}`, termOf],
  ];
  return tabs(
    "stages",
    "Stage",
    stages.flatMap(([title, stage, unit, meaning, draw]) =>
      stage
        ? [
            {
              label: [
                el("strong", "", title),
                el("span", "", count(stage.size, unit)),
                el("span", "", duration(stage.ms)),
              ],
              build: () => [el("p", "muted", meaning), draw(stage)].flat(),
            },
          ]
        : [],
    ),
  );
}

function legend() {
  const meanings = ["shared", "first copy", "second copy′", "both copies"];
  return el(
    "p",
    "legend",
    [1, 2, 3, 0].map((copies) => el("span", `phrase copies-${copies}`, meanings[copies])),
  );
}

// Joins the form, the address bar, the server and the answer.

import { drawAnswer } from "./answer.js";
import { drawAudit } from "./audit.js";
import { call, failure, requestOf, suiteText } from "./client.js";
import { announce, button, copy, el, find } from "./dom.js";
import { examples } from "./examples.js";
import { Form } from "./form.js";
import { blank, recall, remember } from "./link.js";
import { Progress, verdict } from "./widgets.js";

/** @import {Child} from "./dom.js" */
/** @import {Question, Shown} from "./types.js" */

/** How long after the last key the text is read for errors and queries. */
const pauseMilliseconds = 700;

const form = new Form();
const result = find("#result", HTMLElement);
const hint = find("#hint", HTMLElement);
const menu = find("#examples", HTMLSelectElement);

let running = new AbortController(); // the answer on show, and whatever it has started
let checking = new AbortController();

/** @param {string} state for styles and tests @param {Child[]} parts */
function show(state, parts) {
  const hadFocus = result.contains(document.activeElement);
  result.dataset.state = state;
  result.classList.remove("stale");
  result.replaceChildren(el("div", "stack loose", parts));
  result.scrollTop = 0;
  if (hadFocus) result.focus({ preventScroll: true });
  announce(result.querySelector(".verdict, .activity")?.textContent ?? "");
}

/** Reads the problem without asking anything of it. @param {AbortSignal} signal */
async function outline(signal) {
  const { problem, language, timeout } = requestOf(form.question);
  const read = await call("outline", { problem, language, timeout }, signal);
  if (read && !read.answer) form.offerTargets(read.targets ?? []);
  return read;
}

/** @param {Question} question */
function lack({ command, problem, rewriting }) {
  if (!problem.trim()) return "Write some tables, views and a query, or open an example.";
  return command === "verify" && !rewriting.trim() ? "Write the rewriting that is to be checked." : "";
}

async function run() {
  checking.abort();
  running.abort();
  running = new AbortController();
  const { signal } = running;
  hint.hidden = true;
  form.mark(undefined);
  if (lack(form.question))
    return show("error", [verdict("plain", ["There is nothing to run yet"], lack(form.question))]);
  const progress = new Progress(cancel);
  show("running", [progress.element]);
  result.scrollIntoView({ block: "nearest" });
  const read = await outline(signal);
  if (!read) return;
  progress.seconds = read.seconds;
  const { question } = form;
  remember(question);
  const shown = read.answer ? read : await call("explain", requestOf(question), signal, progress.passed);
  if (shown) present(question, { ...shown, seconds: read.seconds }, signal);
}

/** @param {Question} question @param {Shown} shown @param {AbortSignal} signal */
function present(
  question,
  { answer = failure("the server sent no answer"), details = {}, seconds, audit, databases = [] },
  signal,
) {
  const fault = answer.error;
  const place = fault?.line
    ? el(
        "p",
        "",
        button("place", `Go to line ${fault.line}, column ${fault.column}`, () =>
          form.editorOf(fault).goTo(fault.line, fault.column),
        ),
      )
    : undefined;
  const reveal = (/** @type {number} */ line) => form.problem.goTo(line);
  if (audit) show("audited", drawAudit(audit, databases));
  else show(answer.verdict, [...drawAnswer({ question, answer, details, seconds, signal, reveal }), place]);
  if (JSON.stringify(form.question) !== JSON.stringify(question)) return result.classList.add("stale");
  form.mark(answer, details);
  if (fault?.line) form.editorOf(fault).scrollTo(fault.line);
  find(".verdict", HTMLElement, result).scrollIntoView({ block: "nearest" });
}

function cancel() {
  running.abort();
  show("cancelled", [verdict("plain", ["Cancelled"], "The server has dropped the run.")]);
}

/** After a pause in editing, updates the link and the list of queries, and marks an error if there is one. */
async function edited() {
  checking.abort();
  checking = new AbortController();
  const { signal } = checking;
  result.classList.toggle("stale", result.querySelector(".verdict") !== null);
  await new Promise((resume) => setTimeout(resume, pauseMilliseconds));
  if (signal.aborted) return;
  remember(form.question);
  const read = await outline(signal);
  if (!read) return;
  const fault = read.answer?.error;
  form.mark(read.answer);
  hint.hidden = !fault?.line;
  hint.textContent = fault ? `Line ${fault.line}: ${fault.message}` : "";
}

/** @param {Question} question */
function open(question) {
  form.question = question;
  run();
}

function welcome() {
  show("idle", [
    el(
      "div",
      "welcome",
      el("h2", "", "Ask, and see why"),
      el(
        "p",
        "muted",
        "Give it tables, views and a query. It answers with a rewriting over the views that is proved right, " +
          "or with two databases that have the same views and different answers.",
      ),
    ),
    el(
      "div",
      "examples",
      examples.map(({ title, about, question }) =>
        button("example", [el("strong", "", title), el("span", "muted", about)], () => open(question)),
      ),
    ),
  ]);
}

async function fillMenu() {
  const group = (/** @type {string} */ label) => menu.appendChild(Object.assign(el("optgroup", ""), { label }));
  group("Start here").append(...examples.map(({ title }) => new Option(title)));
  /** @type {Map<string, HTMLElement>} */
  const suites = new Map();
  for (const name of (await suiteText())?.trim().split("\n") ?? []) {
    const suite = name.slice(0, name.lastIndexOf("/"));
    if (!suites.has(suite)) suites.set(suite, group(`Suite: ${suite}`));
    suites.get(suite)?.append(new Option(name.slice(suite.length + 1), name));
  }
}

menu.addEventListener("change", async () => {
  const name = menu.value;
  const example = examples.find(({ title }) => title === name);
  if (example) return open(example.question);
  const problem = name && (await suiteText(name));
  if (problem && menu.value === name) open({ ...blank, problem, language: name.endsWith(".sql") ? "sql" : "nrc" });
});

form.element.addEventListener("input", ({ target }) => {
  if (target === form.problem.area) menu.value = "";
  edited();
});

form.element.addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  } else if (event.key === "Escape" && result.dataset.state === "running") {
    cancel();
  }
});

const share = find("#share", HTMLButtonElement);
share.addEventListener("click", () => {
  if (remember(form.question)) return copy(share, location.href);
  hint.hidden = false;
  hint.textContent = "This problem is too long for a link.";
});

window.addEventListener("hashchange", () => {
  const linked = recall();
  if (linked) open(linked);
});

fillMenu();
const linked = recall();
if (linked) {
  open(linked);
} else {
  form.question = examples[0].question;
  welcome();
}

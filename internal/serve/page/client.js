// Calls the server.

/** @import {Answer, Question, Request, Shown} from "./types.js" */

/** @param {Question} q @returns {Request} */
export function requestOf(q) {
  const audit = q.command === "audit";
  return {
    command: q.command,
    language: q.language,
    problem: q.problem,
    rewriting: q.command === "verify" ? q.rewriting : undefined,
    target: (!audit && q.target) || undefined,
    role: (q.language === "sql" && q.role) || undefined,
    timeout: q.timeout || undefined,
    exact: (!audit && q.language === "sql" && q.exact) || undefined,
  };
}

/** @param {string} message @returns {Answer} */
export function failure(message) {
  return { target: "", verdict: "error", error: { message, line: 0, column: 0 }, stats: {} };
}

/**
 * The server sends a line for each stage that the run passes, and then one with the result. Aborting ends the run.
 * @param {"outline" | "explain" | "pipeline"} name
 * @param {Request} request
 * @param {AbortSignal} signal
 * @param {(stage: string) => void} passed
 * @returns {Promise<Shown | undefined>} undefined if the signal fired
 */
export async function call(name, request, signal, passed = () => {}) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`page/${name}`, { method: "POST", headers, body: JSON.stringify(request), signal });
    let last;
    for await (const line of linesOf(response)) {
      const message = JSON.parse(line);
      if ("stage" in message) passed(message.stage);
      else last = message;
    }
    if (signal.aborted) return undefined;
    return "version" in last ? { answer: last } : last;
  } catch {
    return signal.aborted
      ? undefined
      : { answer: failure("the server did not answer. Is nrcprove serve still running?") };
  }
}

/** @param {Response} response */
async function* linesOf(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let begun = "";
  for (let piece = await reader?.read(); piece && !piece.done; piece = await reader?.read()) {
    const [first, ...others] = piece.value.split("\n");
    begun += first;
    for (const next of others) {
      yield begun;
      begun = next;
    }
  }
}

/** Returns a built-in problem, or with no name the list of them, or undefined if it cannot be had. */
export async function suiteText(name = "") {
  const response = await fetch(name ? `page/suites/${name}` : "page/suites").catch(() => undefined);
  return response?.ok ? response.text() : undefined;
}

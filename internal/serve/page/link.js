// Keeps a question in the URL's fragment, which a browser does not send to any server.

/** @import {Question} from "./types.js" */

/** @type {Question} */
export const blank = {
  command: "rewrite",
  language: "sql",
  problem: "",
  rewriting: "",
  target: "",
  role: "",
  timeout: "",
  exact: false,
};

/** Browsers refuse a URL of about twice this many characters. */
const longest = 1_000_000;

/** Puts a question in the address bar, and reports whether it fits. @param {Question} question */
export function remember(question) {
  const fields = Object.entries(question).filter(([, value]) => value);
  const fragment = new URLSearchParams(fields.map(([name, value]) => [name, String(value)])).toString();
  const fits = fragment.length <= longest;
  history.replaceState(null, "", fits ? `#${fragment}` : location.pathname);
  return fits;
}

/** @returns {Question | undefined} */
export function recall() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const text = (/** @type {string} */ name) => fields.get(name) ?? "";
  const command = text("command");
  if (!text("problem")) return undefined;
  return {
    command: command === "verify" || command === "audit" ? command : "rewrite",
    language: text("language") === "nrc" ? "nrc" : "sql",
    problem: text("problem"),
    rewriting: text("rewriting"),
    target: text("target"),
    role: text("role"),
    timeout: text("timeout"),
    exact: text("exact") === "true",
  };
}

// The shapes of what the server sends. docs/commands.md describes an answer, and package explain the rest.

/**
 * @typedef {"sql" | "nrc"} Language
 * @typedef {"rewrite" | "verify" | "audit"} Command
 *
 * @typedef {object} Question All that the form holds, and so all that a link does.
 * @property {Command} command
 * @property {Language} language
 * @property {string} problem
 * @property {string} rewriting
 * @property {string} target
 * @property {string} role
 * @property {string} timeout
 * @property {boolean} exact
 *
 * @typedef {Record<string, string | boolean | undefined>} Request
 * @typedef {{message: string, file?: string, line: number, column: number, internal?: boolean}} Fault
 * @typedef {{views: string[], constraints: {line: number, text: string}[]}} Uses
 * @typedef {{kind: string, text: string, sql: string}} Suggestion
 *
 * @typedef {object} Answer
 * @property {string} target
 * @property {"determined" | "not-determined" | "verified" | "refuted" | "unknown" | "error"} verdict
 * @property {string} [rewriting]
 * @property {boolean} [certified]
 * @property {string} [sql]
 * @property {boolean} [sql_certified]
 * @property {"exact" | "may-differ"} [duplicates]
 * @property {Uses} [uses]
 * @property {{left_sql?: string, right_sql?: string}} [counterexample]
 * @property {string} [database_sql]
 * @property {Suggestion[]} [suggestions]
 * @property {string} [reason]
 * @property {string[]} [warnings]
 * @property {Fault} [error]
 * @property {Record<string, number>} stats
 *
 * @typedef {object} Value
 * @property {"null" | "text" | "plain" | "record" | "bag" | "list"} shape
 * @property {string} [text]
 * @property {string[]} [names]
 * @property {Value[]} [items]
 * @property {"changed" | "extra"} [mark]
 *
 * @typedef {{name: string, first: Value, second?: Value}} Named
 * @typedef {{tables?: Named[], views?: Named[], parameters?: Value, answers: Named}} Evidence
 * @typedef {{lines?: Record<string, number>, term?: string, evidence?: Evidence}} Details
 *
 * @typedef {{left?: number[], right?: number[]}} Side Positions in a graph's phrases.
 * @typedef {Side & {step: number}} Edge
 * @typedef {{rule: string, on?: number[], by?: number[], with?: string, premises?: Edge[]}} Step
 * @typedef {Side & {phrases: {text: string, copies?: number}[], steps?: Step[], definitions: Record<string, string>}} Graph
 * @typedef {{size: number, ms: number, title?: string, about?: string, graph?: Graph, term?: string}} Stage
 *
 * @typedef {object} Pipeline
 * @property {Stage} [sequent]
 * @property {Stage} [found]
 * @property {Stage} [focused]
 * @property {Stage} [extracted]
 * @property {string} [stopped]
 * @property {Stage[]} [certificates]
 * @property {Stage[]} [obligations]
 *
 * @typedef {object} Finding
 * @property {string} schema
 * @property {string} table
 * @property {string} column
 * @property {"exposed" | "partly-exposed" | "influences" | "unused" | "unknown"} status
 * @property {string} [sql]
 * @property {string[]} [reads]
 * @property {string} [condition]
 * @property {string} [set_role]
 * @property {string} [through]
 * @property {string[]} [examined]
 * @property {string} [reason]
 * @property {string[]} [warnings]
 *
 * @typedef {{role?: string, columns: Finding[], warnings?: string[]}} Audit
 *
 * @typedef {object} Shown What a call gives. One that fails gives an answer that says why.
 * @property {Answer} [answer]
 * @property {Details} [details]
 * @property {Pipeline} [pipeline]
 * @property {Audit} [audit]
 * @property {(Named[] | null)[]} [databases]
 * @property {string[]} [targets]
 * @property {number} [seconds] the time limit, unless there is none
 *
 * @typedef {object} Run A question that has been answered, for the parts of the page that ask more about it.
 * @property {Question} question
 * @property {Answer} answer
 * @property {Details} details
 * @property {number} [seconds]
 * @property {AbortSignal} signal fires when another question takes its place
 * @property {(line: number) => void} reveal shows a line of the problem
 */

export {};

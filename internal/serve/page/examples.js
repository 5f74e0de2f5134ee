// The examples that the page offers first. Each shows one kind of answer.

import { blank } from "./link.js";

/** @import {Question} from "./types.js" */

const daily = `CREATE TABLE sale (
  id     integer PRIMARY KEY,
  shop   text NOT NULL,
  day    date NOT NULL,
  amount integer NOT NULL
);

CREATE MATERIALIZED VIEW daily AS
  SELECT shop, day, sum(amount) AS total,
         count(*) AS sales
  FROM sale
  GROUP BY shop, day;
`;

const revenue = `${daily}
-- The revenue of each shop, this year.
SELECT shop, sum(amount) AS revenue
FROM sale
WHERE day >= '2026-01-01'
GROUP BY shop;
`;

const average = `${daily}
-- The average sale of each shop, this year.
SELECT shop, avg(amount) AS average
FROM sale
WHERE day >= '2026-01-01'
GROUP BY shop;
`;

const groups = (/** @type {string} */ key) => `-- Groups, each with a name k and a set of members s.
table B : {(k: atom, s: {atom})}
${key}
-- The view flattens them.
view V = { (k: b.k, e: e) for b in B, e in b.s }

-- The groups that contain their own name.
query Q = { b for b in B where b.k in b.s }
`;

/** @type {{title: string, about: string, question: Question}[]} */
export const examples = [
  {
    title: "Roll up a daily summary",
    about: "A year's revenue, from stored daily totals.",
    question: { ...blank, problem: revenue },
  },
  {
    title: "A view that hides too much",
    about: "Two databases show why not, and a repair follows.",
    question: {
      ...blank,
      problem: `CREATE TABLE person (
  id   integer PRIMARY KEY,
  name text NOT NULL,
  city text NOT NULL
);

CREATE VIEW names  AS SELECT id, name FROM person;
CREATE VIEW cities AS SELECT name, city FROM person;

-- Can the two views be joined back together?
SELECT id, city FROM person;
`,
    },
  },
  {
    title: "Check a rewriting of your own",
    about: "Is the average of averages the average?",
    question: {
      ...blank,
      command: "verify",
      problem: average,
      rewriting: "SELECT shop, avg(total::numeric / sales)\nFROM daily WHERE day >= '2026-01-01' GROUP BY shop",
    },
  },
  {
    title: "Audit what the views give away",
    about: "Neither view has both a name and a salary.",
    question: {
      ...blank,
      command: "audit",
      problem: `CREATE TABLE employee (
  id      integer PRIMARY KEY,
  name    text NOT NULL,
  badge   text NOT NULL UNIQUE,
  salary  integer NOT NULL,
  current boolean NOT NULL,
  phone   text
);

CREATE VIEW directory AS
  SELECT id, name, badge FROM employee;

CREATE VIEW payroll AS
  SELECT badge, salary FROM employee WHERE current;
`,
    },
  },
  {
    title: "Nested sets from a flat view",
    about: "The paper's first example, with each stage of its proof.",
    question: { ...blank, language: "nrc", problem: groups("key B(k)\n") },
  },
  {
    title: "The same, without the key",
    about: "A counterexample with nested values.",
    question: { ...blank, language: "nrc", problem: groups("") },
  },
];

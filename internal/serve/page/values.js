// Draws values: rows as a table, and whatever is nested in a cell as nested.

import { el, paged } from "./dom.js";

/** @import {Value} from "./types.js" */

const itemsAtOnce = 20;

/** @param {Value} value @param {boolean} nested @returns {HTMLElement} */
export function drawValue(value, nested = false) {
  const items = value.items ?? [];
  switch (value.shape) {
    case "text":
      return marked(el("span", "value", `'${(value.text ?? "").replaceAll("'", "''")}'`), value);
    case "null":
    case "plain":
      return marked(el("span", `value ${value.shape}`, value.text), value);
    case "record":
      return marked(items.length ? table([{ ...value, mark: undefined }]) : el("span", "value", "()"), value);
  }
  if (!items.length) return marked(el("span", "value null", nested ? "empty" : "no rows"), value);
  if (areRows(items)) return marked(table(items), value);
  return marked(
    paged(el("div", `items ${value.shape}`), items, itemsAtOnce, (item) => el("div", "item", drawValue(item, true))),
    value,
  );
}

/** @param {Value[]} items */
function areRows(items) {
  const columns = JSON.stringify(items[0].names);
  return items.every((item) => item.shape === "record" && item.items && JSON.stringify(item.names) === columns);
}

/** @param {Value[]} rows records with the same fields */
function table(rows) {
  const names = rows[0].names ?? [];
  const drawRow = (/** @type {Value} */ row) =>
    marked(
      el(
        "tr",
        "",
        (row.items ?? []).map((cell) => marked(el("td", "", drawValue({ ...cell, mark: undefined }, true)), cell)),
      ),
      row,
    );
  const wide = (/** @type {HTMLElement} */ more) =>
    el("tr", "", Object.assign(el("td", "", more), { colSpan: names.length }));
  const head = el(
    "thead",
    "",
    el(
      "tr",
      "",
      names.map((name) => el("th", "", name)),
    ),
  );
  return el("table", "rows", head, paged(el("tbody", ""), rows, itemsAtOnce, drawRow, wide));
}

/** @param {HTMLElement} element @param {Value} value */
function marked(element, { mark }) {
  if (!mark) return element;
  element.classList.add("differs");
  element.title = mark === "extra" ? "The other side lacks this" : "The other side differs here";
  return element;
}

// Sorting the tables, and hiding variants. Users' text is only ever set as text.
"use strict";

const hiddenVariants = new Set();

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A group's name shows in its first row that is not hidden.
function markGroups(body) {
  let previous = null;
  for (const row of body.rows) {
    row.hidden = hiddenVariants.has(row.dataset.variant);
    if (row.hidden) continue;
    const name = JSON.stringify([...row.querySelectorAll("[data-group]")].map(c => c.textContent));
    row.classList.toggle("group", name !== previous);
    previous = name;
  }
}

function showVariant(name, shown) {
  if (shown) hiddenVariants.delete(name);
  else hiddenVariants.add(name);
  for (const box of document.querySelectorAll("#variants input")) {
    box.checked = !hiddenVariants.has(box.value);
  }
  document.querySelectorAll("tbody").forEach(markGroups);
  document.dispatchEvent(new Event("variants"));
}

// Up, down, and then as it was. Missing numbers stay last.
function sortBy(heading, original) {
  const table = heading.closest("table");
  const order = {ascending: "descending", descending: null}[heading.getAttribute("aria-sort")];
  const sign = order === undefined ? 1 : order ? -1 : 0;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  if (sign) heading.setAttribute("aria-sort", order || "ascending");
  const numeric = heading.classList.contains("number");
  const keyed = original.map(row => {
    const cell = row.cells[heading.cellIndex];
    return {row, key: numeric ? parseFloat(cell.title || cell.textContent) : cell.textContent};
  });
  const words = new Intl.Collator("en", {numeric: true});
  if (sign) {
    keyed.sort((a, b) => numeric ? isNaN(a.key) - isNaN(b.key) || sign * (a.key - b.key) || 0
                                 : sign * words.compare(a.key, b.key));
  }
  table.classList.toggle("sorted", sign !== 0);
  table.tBodies[0].append(...keyed.map(entry => entry.row));
  markGroups(table.tBodies[0]);
}

for (const table of document.querySelectorAll("table")) {
  const original = [...table.tBodies[0].rows];
  for (const heading of table.tHead.rows[0].cells) {
    heading.tabIndex = 0;
    heading.onclick = () => sortBy(heading, original);
    heading.onkeydown = event => { if (event.key === "Enter") heading.click(); };
  }
}

{
  const rows = document.querySelectorAll("[data-variant]");
  const names = new Set([...rows].map(row => row.dataset.variant));
  const bar = document.getElementById("variants");
  bar.hidden = names.size < 2;
  bar.append("Show: ", ...[...names].map(name => {
    const onchange = event => showVariant(name, event.target.checked);
    const box = element("input", {type: "checkbox", checked: true, value: name, onchange});
    return element("label", {}, box, " ", name);
  }));
}

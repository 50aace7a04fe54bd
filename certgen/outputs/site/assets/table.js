// Filters and sorts the catalogue. Without this script the table is whole, in its first order.
"use strict";

const form = document.getElementById("filters");
const table = document.getElementById("catalogue");
const rows = [...table.tBodies[0].rows];
const headings = [...table.tHead.rows[0].cells];

function matches(row, name, value) {
  if (name !== "words") return row.dataset[name] === value;
  const text = row.dataset.words.toLowerCase();
  return value.toLowerCase().split(/\s+/).every((word) => text.includes(word));
}

function chosen() {
  return [...new FormData(form)].filter(([, value]) => value);
}

function filter() {
  const filters = chosen();
  for (const row of rows) row.hidden = !filters.every(([name, value]) => matches(row, name, value));
  const shown = rows.filter((row) => !row.hidden).length;
  form.elements.shown.value = `${shown} of ${rows.length} rule${rows.length === 1 ? "" : "s"}`;
}

// The filters live in the address, so that a selection can be linked to.
function restore() {
  for (const [name, value] of new URLSearchParams(location.search)) {
    const field = form.elements.namedItem(name);
    if (field?.type === "checkbox") field.checked = true;
    else if (field) field.value = value;
  }
  filter();
}

function sort(heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of headings) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  rows.sort((first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[heading.cellIndex]);
    if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent; // blanks last
    if (a.dataset.key) return direction * (a.dataset.key - b.dataset.key);
    return direction * a.textContent.localeCompare(b.textContent);
  });
  table.tBodies[0].append(...rows);
}

form.addEventListener("input", () => {
  filter();
  history.replaceState(null, "", `?${new URLSearchParams(chosen())}`);
});
form.addEventListener("submit", (event) => event.preventDefault());
for (const heading of headings) heading.addEventListener("click", () => sort(heading));
form.hidden = false;
restore();

// The style sheet and the script of qc.html.
#pragma once

#include <string_view>

namespace tool {

inline constexpr std::string_view kPageStyle = R"css(
:root { color-scheme: light; --line: #c8ccd2; --soft: #f3f4f6; }
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1f24; background: #fff; max-width: 70rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.6rem; }
h2 { margin: 0 0 .5rem; font-size: 1.2rem; }
a { color: #0b4fa8; }
:focus-visible { outline: 3px solid #0b4fa8; outline-offset: 2px; }
[hidden] { display: none !important; }
input, select, button { font: inherit; max-width: 100%; }
#controls { display: flex; flex-wrap: wrap; gap: .5rem 1.5rem; margin: 1rem 0; align-items: baseline; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .35rem .5rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
th, .verdict, .time { white-space: nowrap; }
th { background: var(--soft); }
th button { padding: 0; border: 0; background: none; color: inherit; font-weight: bold; cursor: pointer; }
th[aria-sort=ascending] button::after { content: " \25B2"; }
th[aria-sort=descending] button::after { content: " \25BC"; }
.verdict { padding: 0 .4rem; border: 1px solid; border-radius: .25rem; font-size: .9rem; font-weight: bold; }
.pass { color: #14622c; background: #e7f6ea; }
.warn { color: #6f4a00; background: #fff4d6; }
.fail { color: #a01019; background: #fde8e8; }
.error { color: #3b3f46; background: #e8e9ec; }
section { margin-top: 2rem; padding-top: 1rem; border-top: 2px solid var(--line); content-visibility: auto; contain-intrinsic-size: auto 40rem; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0 1rem; margin: 0 0 .75rem; }
dt, figcaption, .note { color: #50565e; }
dd, figure { margin: 0; }
figcaption, .axis { font-size: .85rem; }
figcaption { margin-top: .4rem; }
.strip { display: flex; }
.strip img { min-width: 0; flex: 1; max-height: 120px; object-fit: contain; background: #000; }
.marks { position: relative; height: 2.5rem; background: var(--soft); }
.marks a, .marks span { position: absolute; min-width: 4px; height: 1.2rem; overflow: hidden; box-sizing: border-box; font-size: .75rem; line-height: 1.1rem; white-space: nowrap; text-decoration: none; border: 1px solid; }
.marks .fail { top: 0; color: #fff; background: #a01019; }
.marks .warn { bottom: 0; border-style: dashed; background: #ffe49a; }
.marks .error { top: 0; height: 100%; }
.axis { display: flex; justify-content: space-between; }
svg { display: block; width: 100%; height: 4rem; background: var(--soft); }
svg * { vector-effect: non-scaling-stroke; }
polygon { fill: #c5d6ec; }
polyline { fill: none; stroke: #0b4fa8; stroke-width: 1.5; }
line { stroke: #50565e; stroke-dasharray: 4 4; }
ol { margin: .75rem 0 0; padding: 0; list-style: none; }
li { display: flex; gap: .75rem; padding: .5rem 0; border-top: 1px solid var(--line); break-inside: avoid; }
li:target { background: #fffbe6; }
li img { flex: none; width: 160px; height: 90px; }
code { font-size: .85rem; background: var(--soft); user-select: all; }
summary { margin-top: .5rem; cursor: pointer; }
@media (max-width: 40rem) { .wide { display: none; } li img { width: 96px; height: 54px; } th, td { padding: .35rem .25rem; } }
@media print {
  body { max-width: none; font-size: 10pt; print-color-adjust: exact; }
  #controls, .back { display: none; }
  section { content-visibility: visible; }
  .overview, tr { break-inside: avoid; }
}
)css";

inline constexpr std::string_view kPageScript = R"js(
const body = document.querySelector("tbody"), rows = [...body.rows];
const search = document.getElementById("search"), verdict = document.getElementById("verdict");
document.getElementById("controls").hidden = false;
function filter() {
  const words = search.value.toLowerCase();
  let shown = 0;
  for (const row of rows) {
    row.hidden = !row.textContent.toLowerCase().includes(words) || !row.dataset.verdict.startsWith(verdict.value);
    document.getElementById(row.dataset.section).hidden = row.hidden;
    if (!row.hidden) shown++;
  }
  document.getElementById("shown").textContent = `${shown} of ${rows.length} shown`;
}
search.addEventListener("input", filter);
verdict.addEventListener("change", filter);
const collator = new Intl.Collator(undefined, {numeric: true});
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = (a, b) => a.dataset.key ? a.dataset.key - b.dataset.key : collator.compare(a.textContent, b.textContent);
    body.replaceChildren(...[...rows].sort((a, b) => sign * compare(a.cells[heading.cellIndex], b.cells[heading.cellIndex])));
  });
}
)js";

}  // namespace tool

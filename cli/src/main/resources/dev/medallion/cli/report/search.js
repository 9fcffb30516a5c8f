const search = document.getElementById("search");
const sections = [...document.querySelectorAll("section")];
const arrows = [...document.querySelectorAll("[data-from]")];
const boxes = [...document.querySelectorAll("[data-box]")];

function reach(names, from, to) {
  const found = new Set(names);
  for (const name of found) arrows.filter(arrow => arrow.dataset[from] === name).forEach(arrow => found.add(arrow.dataset[to]));
  return found;
}

// Dims all that these tables neither read nor feed.
function focus(names) {
  const related = new Set([...reach(names, "from", "to"), ...reach(names, "to", "from")]);
  boxes.forEach(box => box.classList.toggle("dim", !related.has(box.dataset.box)));
  arrows.forEach(arrow => arrow.classList.toggle("dim", !(related.has(arrow.dataset.from) && related.has(arrow.dataset.to))));
}

// The links to other tables do not count, or a name would find all its neighbours too.
function has(section, words) {
  const text = [...section.children].filter(part => !part.matches(".links")).map(part => part.textContent).join(" ").toLowerCase();
  return words.every(word => text.includes(word));
}

function filter() {
  const words = search.value.toLowerCase().split(" ").filter(Boolean);
  const names = new Set(sections.filter(section => has(section, words)).map(section => section.id));
  sections.forEach(section => (section.hidden = !names.has(section.id)));
  document.querySelectorAll("[data-table]").forEach(part => (part.hidden = !names.has(part.dataset.table)));
  boxes.forEach(box => box.classList.toggle("match", words.length > 0 && names.has(box.dataset.box)));
  document.getElementById("found").textContent = words.length ? `${names.size} of ${sections.length} tables` : "";
  focus(names);
  return boxes.find(box => box.matches(".match"));
}

function searched() {
  const first = filter();
  const graph = document.getElementById("graph");
  if (first) graph.scrollBy(0, first.getBoundingClientRect().top - graph.getBoundingClientRect().top - 60);
}

search.addEventListener("input", searched);
for (const box of boxes) {
  box.addEventListener("mouseenter", () => focus([box.dataset.box]));
  box.addEventListener("mouseleave", filter);
}
// A link may lead to a table that the search has hidden.
document.querySelectorAll("a").forEach(link => link.addEventListener("click", () => (document.getElementById(link.getAttribute("href").slice(1)).hidden = false)));
search.value = new URLSearchParams(location.search).get("search") || "";
searched();

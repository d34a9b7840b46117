// The search box, which narrows every view.

const searchBox = /** @type {HTMLInputElement} */ (byId("search"));

/** @type {string[]} */
let searchWords = [];

/** @param {() => void} redraw */
function startSearch(redraw) {
  searchBox.addEventListener("input", () => {
    searchWords = searchBox.value.toLowerCase().split(/\s+/).filter(Boolean);
    const cases = flow.findings.flatMap((finding) => finding.cases).filter(isMatchingCase);
    const found = new Set([...flow.nodes.filter(isMatch), ...cases].map(({ name }) => name)).size;
    keepingPlace(() => {
      byId("matches").textContent = isSearching() ? formatCount(found, "match", "matches") : "";
      redraw();
    });
  });
}

/**
 * Keeps the section that is being read where it is, while those above it shrink or grow.
 * @param {() => void} change
 */
function keepingPlace(change) {
  const main = /** @type {HTMLElement} */ (document.querySelector("main"));
  const box = (/** @type {Element} */ element) => element.getBoundingClientRect();
  const sections = [...main.children].filter((child) => child.matches("section"));
  const upper = sections.filter((section) => box(section).top < innerHeight / 2);
  const read = upper.find((section) => box(section).top >= 0) ?? upper.at(-1) ?? sections[0];
  const { top, height } = box(read);
  change();
  // If what was in sight of it is gone, its start is shown.
  const emptied = top < 0 && box(read).height < height;
  const wanted = emptied ? parseFloat(getComputedStyle(read).scrollMarginTop) : top;
  const offset = scrollY + box(read).top - wanted;
  // A page that has become too short could not be scrolled that far.
  main.style.minHeight = `${offset + innerHeight - main.offsetTop}px`;
  scrollTo(scrollX, offset);
}

/**
 * By its name, or by the words on its badges.
 * @param {FlowNode} node
 */
function isMatch(node) {
  if (!isSearching()) return true;
  return matches([node.name, verdictOf(node), ...faultsOf(node).map(({ kind }) => kind)].join(" "));
}

/** @param {Case} found */
function isMatchingCase(found) {
  return matches(`${found.name} ${found.text}`);
}

/** @param {string} text */
function searchFor(text) {
  if (searchBox.value !== text) {
    searchBox.value = text;
    searchBox.dispatchEvent(new Event("input"));
  }
}

function isSearching() {
  return searchWords.length > 0;
}

/**
 * Whether a text has all the words searched for; with no search, any does.
 * @param {string} text
 */
function matches(text) {
  const lower = text.toLowerCase();
  return searchWords.every((word) => lower.includes(word));
}

/**
 * What an empty view says.
 * @param {string} withoutSearch
 */
function emptyNote(withoutSearch) {
  return el("p.empty", isSearching() ? "Nothing here matches the search." : withoutSearch);
}

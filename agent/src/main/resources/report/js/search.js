// The search box, which narrows every view.

const searchBox = /** @type {HTMLInputElement} */ (byId("search"));

/** @type {string[]} */
let searchWords = [];

/** @param {() => void} redraw */
function startSearch(redraw) {
  searchBox.addEventListener("input", () => {
    searchWords = searchBox.value.toLowerCase().split(/\s+/).filter(Boolean);
    const found = flow.nodes.filter((node) => matches(node.name)).length;
    byId("matches").textContent = isSearching() ? formatCount(found, "match", "matches") : "";
    redraw();
  });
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
 * Whether a name has all the words searched for; with no search, any does.
 * @param {string} name
 */
function matches(name) {
  const text = name.toLowerCase();
  return searchWords.every((word) => text.includes(word));
}

/**
 * What an empty view says.
 * @param {string} withoutSearch
 */
function emptyNote(withoutSearch) {
  return el("p.empty", isSearching() ? "Nothing here matches the search." : withoutSearch);
}

// Shortcuts, and arrow keys within a view.

function startShortcuts() {
  const sections = document.querySelectorAll("nav a");
  document.addEventListener("keydown", (event) => {
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    if (modified || detailsDialog.open) return;
    if (event.key === "Escape") {
      searchFor("");
      searchBox.blur();
    } else if (event.target === searchBox) {
      return;
    } else if (event.key === "/") {
      event.preventDefault();
      searchBox.focus();
      searchBox.select();
    } else if (event.key === "t") {
      switchTheme();
    } else if (/^[1-9]$/.test(event.key)) {
      /** @type {HTMLElement | undefined} */ (sections[Number(event.key) - 1])?.click();
    }
  });
}

/**
 * Makes a view's buttons one stop for Tab, however many there are. Left and right go through them
 * in order, up and down within a column.
 * @param {HTMLElement} view
 */
function useArrowKeys(view) {
  const buttons = () => [...view.querySelectorAll("button")];
  function keepOneStop() {
    const all = buttons();
    const stop = all.find((any) => any === document.activeElement) ?? all[0];
    for (const any of all) any.tabIndex = any === stop ? 0 : -1;
  }
  new MutationObserver(keepOneStop).observe(view, { childList: true, subtree: true });
  view.addEventListener("focusin", keepOneStop);
  view.addEventListener("keydown", (event) => {
    if (!event.key.startsWith("Arrow") || event.altKey) return;
    const all = ["ArrowUp", "ArrowLeft"].includes(event.key) ? buttons().reverse() : buttons();
    const at = all.findIndex((any) => any === event.target);
    if (at < 0) return;
    const ahead = all.slice(at + 1);
    const column = all[at].getBoundingClientRect().left;
    const below = ["ArrowUp", "ArrowDown"].includes(event.key)
      ? ahead.find((any) => Math.abs(any.getBoundingClientRect().left - column) < 8)
      : undefined;
    event.preventDefault();
    (below ?? ahead[0])?.focus();
  });
}

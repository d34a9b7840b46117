// Light or dark: the system's choice, until the reader makes another.

const THEME_KEY = "eventweaver-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function startTheme() {
  const follow = () => setTheme(withStorage((storage) => storage.getItem(THEME_KEY)) ?? systemTheme());
  follow();
  systemIsDark.addEventListener("change", follow);
  byId("theme").addEventListener("click", switchTheme);
}

function systemTheme() {
  return systemIsDark.matches ? "dark" : "light";
}

/** A switch back to the system's theme follows the system again. */
function switchTheme() {
  const theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  setTheme(theme);
  withStorage((storage) =>
    theme === systemTheme() ? storage.removeItem(THEME_KEY) : storage.setItem(THEME_KEY, theme),
  );
}

/** @param {string} theme */
function setTheme(theme) {
  document.documentElement.dataset.theme = theme;
  byId("theme").textContent = theme === "dark" ? "Light" : "Dark";
}

/**
 * A sandboxed page, as a CI server shows one, has no storage and forgets the choice.
 * @template T
 * @param {(storage: Storage) => T} use
 */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

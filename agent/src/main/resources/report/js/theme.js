// Light or dark: the system's choice, until the reader makes another.

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function startTheme() {
  setTheme(systemIsDark.matches);
  systemIsDark.addEventListener("change", (change) => setTheme(change.matches));
  byId("theme").addEventListener("click", switchTheme);
}

function switchTheme() {
  setTheme(document.documentElement.dataset.theme !== "dark");
}

/** @param {boolean} dark */
function setTheme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  byId("theme").textContent = dark ? "Light" : "Dark";
}

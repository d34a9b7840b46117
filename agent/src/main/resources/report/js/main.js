// Starts the page.

function drawViews() {
  drawFindings();
  drawGraph();
  drawTable();
  drawWaterfall();
}

startTheme();
startShortcuts();
startSearch(drawViews);
["graph-view", "table-body", "examples"].map(byId).forEach(useArrowKeys);
startTable();
startWaterfall();
drawOverview();
drawViews();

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
["graph-view", "table-body", "examples", "chart"].map(byId).forEach(useArrowKeys);
startGraph();
startTable();
startWaterfall();
drawOverview();
drawViews();

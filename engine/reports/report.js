// Draws each of a report's `parts` into its box. document.py puts them in the page before this script.
for (const box of document.querySelectorAll("[data-chart]")) {
  const {data, layout} = parts[box.dataset.chart];
  Plotly.newPlot(box, data, {...layout, width: box.clientWidth}, {displayModeBar: false});
}
for (const box of document.querySelectorAll("[data-map]")) {
  const still = {zoomControl: false, scrollWheelZoom: false, trackResize: false};
  const map = L.map(box, {preferCanvas: true, zoomSnap: 0.1, ...still}).setView([0, 0], 1);
  map.attributionControl.setPrefix(false);
  drawDay(L.featureGroup().addTo(map), parts[box.dataset.map]);
}

// Draws a day on a Leaflet map. `drawDay` takes what `route_map.drawing` gives, and map_script.py sets CREDIT.
// Lines, arrowheads and numbered stops all go on one canvas, because a thousand HTML markers take seconds.

// Unless this share of the stops in view lie a disc's width apart, they are plain dots.
const APART = 0.8, DISC = 17;
const FEW = 45;  // up to this many are named, which also keeps a map without tiles readable
const WALK = {color: "#5A6862", weight: 1, dashArray: "1 3", interactive: false};
let crowded = false;

const Leg = L.Polyline.extend({
  _updatePath() {
    L.Polyline.prototype._updatePath.call(this);
    const {_ctx: pen, _drawing: drawing} = this._renderer, {arrow, color, opacity} = this.options;
    if (!drawing || !arrow) return;
    const [points] = this._rings, lengths = points.slice(1).map((to, at) => to.distanceTo(points[at]));
    let left = lengths.reduce((sum, length) => sum + length, 0) / 2, at = 0;
    if (left < 18) return;
    while (left > lengths[at]) left -= lengths[at++];
    const from = points[at], to = points[at + 1], share = left / lengths[at];
    const size = crowded ? 4 : 6;
    pen.save();
    pen.translate(from.x + share * (to.x - from.x), from.y + share * (to.y - from.y));
    pen.rotate(Math.atan2(to.y - from.y, to.x - from.x));
    Object.assign(pen, {fillStyle: color, globalAlpha: opacity});
    pen.beginPath();
    for (const [x, y] of [[1, 0], [-1, 0.9], [-0.5, 0], [-1, -0.9]]) pen.lineTo(x * size, y * size);
    pen.fill();
    pen.restore();
  },
  _clickTolerance: () => 6,
});

const Stop = L.CircleMarker.extend({
  _updatePath() {
    const {_ctx: pen, _drawing: drawing} = this._renderer, {x, y} = this._point;
    if (!drawing) return;
    const {fill, ink, text, ring, always, faded} = this.options;
    const numbered = text && (always || !crowded), radius = numbered ? 8.5 : faded ? 2.5 : crowded ? 3.2 : 5;
    const disc = (size, colour) => {
      pen.fillStyle = colour;
      pen.beginPath();
      pen.arc(x, y, size, 0, 2 * Math.PI);
      pen.fill();
    };
    pen.globalAlpha = 1;
    if (ring) disc(radius + 4, ring);
    disc(radius + (crowded && !ring ? 0.7 : 1.2), "#fff");
    disc(radius, fill);
    if (!numbered) return;
    Object.assign(pen, {fillStyle: ink, font: "bold 11px Arial, sans-serif", textAlign: "center"});
    pen.fillText(text, x, y + 4);
  },
  _clickTolerance: () => 5,  // also the margin that is redrawn round a stop, so it covers the ring
});

// Each place's name on whichever side of it is free. It claims the whole canvas, so none is cut off.
const Names = L.CircleMarker.extend({
  _updateBounds() {
    this._pxBounds = L.bounds([-1e5, -1e5], [1e5, 1e5]);
  },
  _updatePath() {
    const {_ctx: pen, _drawing: drawing} = this._renderer, map = this._map, seen = map.getBounds();
    const stops = this.options.stops.filter(stop => !stop.faded && seen.contains(stop.at));
    if (!drawing) return;
    const {depots} = this.options, named = stops.length > FEW ? [] : stops;
    const square = half => place => {
      const point = map.latLngToLayerPoint(place.at);
      return L.bounds(point.subtract([half, half]), point.add([half, half]));
    };
    const taken = [...named.map(square(10)), ...depots.map(square(14))];
    const frame = L.bounds([[0, 0], map.getSize()].map(corner => map.containerPointToLayerPoint(corner)));
    const clashes = box => taken.filter(other => other.overlaps(box)).length + 9 * !frame.contains(box);
    const write = (place, gap, always) => {
      const name = place.name.replace(/&#([0-9]+);/g, (entity, code) => String.fromCodePoint(code));
      const width = pen.measureText(name).width, point = map.latLngToLayerPoint(place.at);
      const box = [[gap, -7], [-gap - width, -7], [-width / 2, -gap - 13], [-width / 2, gap - 1]]
        .map(offset => L.bounds(point.add(offset), point.add(offset).add([width, 14])))
        .reduce((best, other) => clashes(other) < clashes(best) ? other : best);
      if (clashes(box) && !always) return;
      taken.push(box);
      pen.strokeText(name, box.min.x, box.min.y + 11);
      pen.fillText(name, box.min.x, box.min.y + 11);
    };
    pen.setLineDash([]);
    Object.assign(pen, {font: "bold 12px Arial, sans-serif", textAlign: "left", lineWidth: 5});
    Object.assign(pen, {fillStyle: "#1B2823", strokeStyle: "#F4F7F5", lineJoin: "round", globalAlpha: 1});
    depots.filter(depot => depot.name).forEach(depot => write(depot, 17, true));
    Object.assign(pen, {font: "12px Arial, sans-serif", lineWidth: 3, fillStyle: "#39463F"});
    named.forEach(stop => write(stop, 13, false));
  },
});

// The streets lie under the tiles, so they show only where those are missing. A redraw keeps them.
function drawStreets(map, streets) {
  if (map.streets?.key === streets?.key) return;
  map.streets?.layer.remove();
  map.streets = null;
  if (!streets) return;
  if (!map.getPane("streets")) {
    map.createPane("streets").style.zIndex = 150;
    map.streetsCanvas = L.canvas({pane: "streets"});
  }
  const unpack = steps => {
    const points = [];
    for (let at = 0, lat = 0, lon = 0; at < steps.length; at += 2) {
      points.push([(lat += steps[at]) / 1e5, (lon += steps[at + 1]) / 1e5]);
    }
    return points;
  };
  const style = {attribution: CREDIT, interactive: false, renderer: map.streetsCanvas};
  const lines = (kind, color, weight) => L.polyline(streets[kind].map(unpack), {color, weight, ...style});
  const layer = L.layerGroup([lines("minor", "#D3DAD6", 1), lines("main", "#C2CBC6", 2)]);
  map.streets = {key: streets.key, layer: layer.addTo(map)};
}

function drawDay(group, drawing) {
  window.drawing = drawing;
  const tip = (layer, html) => html ? layer.bindTooltip(html, {sticky: true, opacity: 1}) : layer;
  for (const {path, html, walk, ...style} of drawing.legs) {
    if (walk) L.polyline(walk, WALK).addTo(group);
    tip(new Leg(path, {...style, interactive: !!html}), html).addTo(group);
  }
  for (const {at, html, ...style} of drawing.stops) {
    tip(new Stop(at, {...style, radius: 8}), html).addTo(group);
  }
  for (const {at, html} of drawing.breaks ?? []) {
    const icon = L.divIcon({className: "gh-break", iconSize: [16, 16], html: "B"});
    tip(L.marker(at, {icon}), html).addTo(group);
  }
  const {stops, depots} = drawing;
  new Names((depots[0] ?? stops[0]).at, {stops, depots, interactive: false}).addTo(group);
  for (const {at, html} of depots) {
    const icon = L.divIcon({className: "gh-depot", iconSize: [26, 26], html: "D"});
    tip(L.marker(at, {icon}), html).addTo(group);
  }

  const wind = L.control({position: "topright"});
  wind.onAdd = () => Object.assign(L.DomUtil.create("div", "gh-panel"), {innerHTML: drawing.wind});
  const panels = [wind, L.control.scale({imperial: false})];
  const attach = () => {
    const map = group._map, view = JSON.stringify(drawing.bounds);
    const count = () => {
      const seen = map.getBounds();
      const points = drawing.stops.filter(stop => seen.contains(stop.at)).map(stop => map.project(stop.at));
      const cells = new Set(points.map(point => point.divideBy(DISC).floor().toString()));
      crowded = points.length > FEW && cells.size < APART * points.length;
    };
    const fit = () => {
      const top = drawing.wind ? 64 : 26;  // or the wind's panel hides stops
      const padding = {paddingTopLeft: [26, top], paddingBottomRight: [26, 26]};
      map.fitBounds(drawing.bounds, {...padding, maxZoom: 15, animate: false});
    };
    panels.forEach(panel => panel.addTo(map));
    map.on("viewreset move zoom", count).on("resize", fit);
    if (map.fitted !== view) fit();  // otherwise the visitor's own pan and zoom stay
    map.fitted = view;
    drawStreets(map, drawing.streets);
    count();
    group.once("remove", () => {
      panels.forEach(panel => panel.remove());
      map.off("viewreset move zoom", count).off("resize", fit);
      group.clearLayers();
    });
  };
  if (group._map) attach(); else group.once("add", attach);
}

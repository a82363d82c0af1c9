// Draws the map in `spec`, names the points in view once they are few, and finds labels.
const plot = document.getElementById("map");
const search = document.getElementById("find");
const status = document.getElementById("status");
const axes = ["x", "y", "z"].slice(0, spec.points.length);
const solid = axes.length === 3;
const everyRow = spec.labels.map((_, row) => row);
const lowered = spec.labels.map((label) => label.toLowerCase());

const take = (values, rows) => rows.map((row) => values[row]);
const at = (rows) => Object.fromEntries(axes.map((axis, s) => [axis, take(spec.points[s], rows)]));
const layer = (more) => ({ type: solid ? "scatter3d" : "scatter", showlegend: false, hoverinfo: "skip", ...at([]), ...more });

const groups = spec.groups.map(({ rows, ...look }) => ({
  type: solid ? "scatter3d" : spec.labels.length > 3000 ? "scattergl" : "scatter",
  mode: "markers",
  hoverinfo: "text",
  hovertext: take(spec.hover, rows),
  ...at(rows),
  ...look,
}));
const overlays = spec.overlays.map(({ names, ...trace }) => layer(trace));
// Plotly sets a text off from its marker, so these unseen markers make the gap.
const names = layer({ mode: "markers+text", marker: { size: 8, opacity: 0.01 } });
const FOUND = "#b3261e";
const found = layer({
  mode: "markers",
  marker: { symbol: "circle-open", size: solid ? 10 : 18, color: FOUND, line: { width: 3 } },
});
// A null parts each of a network's edges from the next.
const along = (s) => spec.edges.ends.flatMap((ends) => [...take(spec.points[s], ends), null]);
const edges = (spec.edges ? [spec.edges] : []).map(({ line }) =>
  layer({ type: groups[0].type, mode: "lines", line, ...Object.fromEntries(axes.map((axis, s) => [axis, along(s)])) }),
);
const outlines = (spec.outlines ?? []).map(layer);
const traces = [...edges, ...outlines, ...groups, ...overlays, names, found];
const chosen = spec.named && new Set(spec.named);
let foundRows = [];

const pointOf = (row) => spec.points.map((own) => own[row]);
const isShown = (trace) => plot.data[traces.indexOf(trace)].visible !== "legendonly";
// Plotly reads tags and entities in its texts.
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function change(trace, values) {
  const update = Object.entries(values).map(([key, value]) => [key, [value]]);
  return Plotly.restyle(plot, Object.fromEntries(update), traces.indexOf(trace));
}

// The size of the map in pixels, and a function that gives a point's pixel.
function screen() {
  const { xaxis, yaxis, scene, _size: { w, h } } = plot._fullLayout;
  if (!solid) return [[w, h], ([x, y]) => [xaxis.l2p(x), yaxis.l2p(y)]];
  const { dataScale, glplot } = scene._scene;
  const { model, view, projection } = glplot.cameraParams;
  const times = (vector, matrix) => vector.map((_, i) => vector.reduce((sum, value, j) => sum + value * matrix[4 * j + i], 0));
  return [[w, h], (point) => {
    const [x, y, , depth] = [model, view, projection].reduce(times, [...point.map((value, s) => value * dataScale[s]), 1]);
    return depth > 0 ? [(w / 2) * (1 + x / depth), (h / 2) * (1 - y / depth)] : [-1, -1];
  }];
}

// What was searched for comes first, then the arrows, centroids and scores, and then the points.
function nameVisible() {
  const [size, pixelOf] = screen();
  const inView = (point) => pixelOf(point).every((value, s) => 0 <= value && value <= size[s]);
  const label = (point, text, more) => ({ point, text, pixel: pixelOf(point), size: 11, color: "#1c2024", ...more });
  const ofRows = (rows, more) => (rows.length > spec.mostLabels ? [] : rows.map((row) => label(pointOf(row), spec.shown[row], more)));
  const rows = spec.groups.flatMap((group, k) => (isShown(groups[k]) ? group.rows : [])).filter((row) => inView(pointOf(row)));
  const sought = foundRows.filter((row) => inView(pointOf(row)));
  const first = ofRows(sought, { size: 14, color: FOUND, required: sought.length === 1 });
  const others = spec.overlays.flatMap((trace, k) => {
    const look = { size: 12, color: trace.marker.color, required: trace.name === "arrows" };
    if (look.required) look.from = pixelOf(axes.map((axis) => trace[axis][0]));
    const all = (trace.names ?? []).map((text, j) => label(axes.map((axis) => trace[axis][j]), text, look));
    const seen = isShown(overlays[k]) ? all.filter(({ text, point }) => text && inView(point)) : [];
    return seen.length > spec.mostLabels ? [] : seen;
  });
  const named = new Set(first.length ? sought : []);
  const labels = [...first, ...others, ...ofRows(rows.filter((row) => !named.has(row) && (chosen?.has(row) ?? true)))];
  // In a dense cloud, labels have to cover some points.
  const dots = rows.length > 3 * spec.mostLabels ? [] : rows.map((row) => pixelOf(pointOf(row)));
  const placed = arrange(labels, [...dots, ...others.map(({ pixel }) => pixel)], size);
  const left = labels.length - placed.length;
  document.getElementById("crowded").textContent = left ? `No room for ${left} of ${labels.length} labels: zoom in, or hover.` : "";
  return solid ? annotate(placed) : write(placed);
}

function write(labels) {
  if (!labels.length && !names.x.length) return;
  const each = (read) => labels.map(read);
  return change(names, {
    x: each(({ point }) => point[0]),
    y: each(({ point }) => point[1]),
    text: each(({ text }) => escaped(text)),
    textposition: each(({ side: [x, y] }) => `${["top", "middle", "bottom"][y + 1]} ${["left", "center", "right"][x + 1]}`),
    textfont: { family: FONT, size: each(({ size }) => size), color: each(({ color }) => color) },
  });
}

// In three dimensions a trace's text is drawn as shapes, and without entities. Annotations are text.
function annotate(labels) {
  const annotations = labels.map(({ point: [x, y, z], text, size, color, shift }) => (
    { x, y, z, text: escaped(text), font: { family: FONT, size, color }, xshift: shift[0], yshift: -shift[1], showarrow: false, borderpad: 0, bgcolor: "rgba(255, 255, 255, 0.6)" }
  ));
  if (JSON.stringify(annotations) === annotate.last) return;
  annotate.last = JSON.stringify(annotations);
  return Plotly.relayout(plot, { "scene.annotations": annotations });
}

function matches() {
  const wanted = search.value.trim().toLowerCase();
  const exact = everyRow.filter((row) => lowered[row] === wanted);
  return !wanted || exact.length ? exact : everyRow.filter((row) => lowered[row].includes(wanted));
}

async function find() {
  const rows = matches();
  foundRows = rows;
  await change(found, at(rows));
  await nameVisible();
  const count = rows.length === 1 ? spec.labels[rows[0]] : `${rows.length} labels match`;
  status.textContent = search.value.trim() ? count : "";
}

// Far enough in for the first match's neighbours to be named.
function zoomToMatch() {
  const [row] = matches();
  if (solid || row === undefined) return;
  const gaps = everyRow.map((other) => Math.max(...spec.points.map((own) => Math.abs(own[other] - own[row]))));
  const reach = gaps.filter((gap) => gap > 0).sort((a, b) => a - b).slice(0, 15).pop() ?? 1;
  const ranges = axes.map((axis, s) => [`${axis}axis.range`, [spec.points[s][row] - reach, spec.points[s][row] + reach]]);
  Plotly.relayout(plot, Object.fromEntries(ranges));
}

// A large map takes too long to draw for each key or notch of the wheel.
function afterPause(action) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, 200);
  };
}

// The camera of a solid map is known only once it has been drawn.
const nextFrame = () => solid && new Promise(requestAnimationFrame);
const config = { responsive: true, scrollZoom: true, displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d", "sendChartToCloud"] };
Plotly.newPlot(plot, traces, spec.layout, config).then(nextFrame).then(nameVisible).then(() => {
  const rename = afterPause(nameVisible);
  plot.on("plotly_relayout", (update) => "scene.annotations" in update || rename());
  plot.on("plotly_restyle", ([update]) => "visible" in update && rename());
  search.addEventListener("input", afterPause(find));
  search.addEventListener("keydown", (event) => event.key === "Enter" && zoomToMatch());
  search.disabled = false;
});

// Draws the map in `spec`, names the points in view once they are few, and finds labels.
// Plotly reads tags in its texts, so `spec.shown` holds the labels escaped for it.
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
const names = layer({ mode: "markers+text", textposition: "top center", textfont: { size: 11 }, marker: { size: 8, opacity: 0.01 } });
const found = layer({
  mode: "markers+text",
  textposition: "bottom center",
  textfont: { size: 14, color: "#b3261e" },
  marker: { symbol: "circle-open", size: solid ? 10 : 18, color: "#b3261e", line: { width: 3 } },
});
// A null parts each of a network's edges from the next.
const along = (s) => spec.edges.ends.flatMap((ends) => [...take(spec.points[s], ends), null]);
const edges = (spec.edges ? [spec.edges] : []).map(({ line }) =>
  layer({ type: groups[0].type, mode: "lines", line, ...Object.fromEntries(axes.map((axis, s) => [axis, along(s)])) }),
);
const traces = [...edges, ...groups, ...spec.overlays.map(layer), names, found];

function show(trace, rows) {
  const text = rows.length > spec.mostLabels ? [] : take(spec.shown, rows);
  const update = Object.entries({ ...at(rows), text }).map(([key, value]) => [key, [value]]);
  return Plotly.restyle(plot, Object.fromEntries(update), traces.indexOf(trace));
}

function inView(row) {
  return solid || axes.every((axis, s) => {
    const [low, high] = plot.layout[`${axis}axis`].range;
    return low <= spec.points[s][row] && spec.points[s][row] <= high;
  });
}

function nameVisible() {
  const rows = spec.groups.flatMap((group, k) => (plot.data[edges.length + k].visible === "legendonly" ? [] : group.rows)).filter(inView);
  const named = rows.length > spec.mostLabels ? [] : rows;
  if (named.length || names.x.length) return show(names, named);
}

function matches() {
  const wanted = search.value.trim().toLowerCase();
  const exact = everyRow.filter((row) => lowered[row] === wanted);
  return !wanted || exact.length ? exact : everyRow.filter((row) => lowered[row].includes(wanted));
}

async function find() {
  const rows = matches();
  await show(found, rows);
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

const config = { responsive: true, scrollZoom: true, displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d", "sendChartToCloud"] };
Plotly.newPlot(plot, traces, spec.layout, config).then(nameVisible).then(() => {
  if (!solid) plot.on("plotly_relayout", afterPause(nameVisible));
  plot.on("plotly_restyle", ([change]) => "visible" in change && nameVisible());
  search.addEventListener("input", afterPause(find));
  search.addEventListener("keydown", (event) => event.key === "Enter" && zoomToMatch());
  search.disabled = false;
});

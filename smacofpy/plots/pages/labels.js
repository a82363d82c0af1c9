// Finds each label a place beside its point that covers no other label and no point.
// Lengths are in pixels, and y runs down. A box is [left, top, right, bottom].
const GAP = 6;
const SIDES = [[0, -1], [1, 0], [-1, 0], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];
const FONT = "Verdana, Arial, sans-serif";
const ruler = document.createElement("canvas").getContext("2d");
const meet = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

// Earlier labels choose first. One without room is left out, unless it is `required`.
// Each that is kept gets its `side`, and the `shift` from its point to its centre.
function arrange(labels, points, [width, height]) {
  const dots = points.map(([x, y]) => [x - 3, y - 3, x + 3, y + 3]);
  const taken = [];
  const inside = (box) => box[0] >= 0 && box[1] >= 0 && box[2] <= width && box[3] <= height;
  return labels.flatMap((label) => {
    ruler.font = `${label.size}px ${FONT}`;
    const half = [ruler.measureText(label.text).width / 2 + 1, 0.5 * label.size + 2];
    // An arrow's label prefers to lie beyond its tip.
    const away = label.pixel.map((value, s) => value - (label.from?.[s] ?? value));
    const along = ([x, y]) => (x * away[0] + y * away[1]) / Math.hypot(x, y);
    const places = [...SIDES].sort((a, b) => along(b) - along(a)).map((side) => {
      const shift = [side[0] * (GAP + half[0] - 1), side[1] * (GAP + half[1] - 2)];
      const [x, y] = shift.map((step, s) => label.pixel[s] + step);
      return { side, shift, box: [x - half[0], y - half[1], x + half[0], y + half[1]] };
    });
    const free = places.filter(({ box }) => inside(box) && !taken.some((other) => meet(box, other)));
    const clear = free.find(({ box }) => !dots.some((dot) => meet(box, dot)));
    const place = clear ?? (label.required ? (free[0] ?? places[0]) : undefined);
    if (!place) return [];
    taken.push(place.box);
    return [{ ...label, ...place }];
  });
}

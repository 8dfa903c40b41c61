// Corrects a sail's outline. A dragged point takes the edge with it as far as the next fixed points.

import { Viewer } from "./viewer.js";

const PITCHES_MM = [100, 40, 100, 50]; // Between the handles of the luff, head, leech and foot.

const input = document.querySelector("[name=marking]");
const marking = JSON.parse(input.value);
const { points_mm: points, corners, blank } = marking;
const [CORNERS, EDGES] = JSON.parse(input.dataset.names);
const count = points.length;
const along = [0];
for (let n = 1; n <= count; n++) {
  const [a, b] = [points[n - 1], points[n % count]];
  along.push(along[n - 1] + Math.hypot(b[0] - a[0], b[1] - a[1]));
}

const names = new Map();
corners.forEach((start, edge) => {
  const [name, pitch] = [EDGES[edge], PITCHES_MM[edge]];
  const end = corners[edge + 1] ?? count;
  for (let n = start, last = start, number = 1; n < end; n++) {
    if (along[n] - along[last] < pitch || along[end] - along[n] < pitch / 2) continue;
    names.set((last = n), `${name} ${number++}`);
  }
});
corners.forEach((index, corner) => names.set(index, CORNERS[corner]));

// A found outline is right wherever it is left alone. A blank one is right only where it was put.
let fixed = new Set(blank ? corners : names.keys());

function move(index, [dx, dy]) {
  fixed.add(index);
  for (const way of [-1, 1]) {
    const run = [index];
    do run.push((run.at(-1) + way + count) % count);
    while (!fixed.has(run.at(-1)));
    const distance = (n) => (way * (along[n] - along[index]) + along[count]) % along[count];
    for (const n of run.slice(way < 0 ? 0 : 1, -1)) {
      const share = n === index ? 1 : 1 - distance(n) / distance(run.at(-1));
      points[n] = [points[n][0] + dx * share, points[n][1] + dy * share];
    }
  }
  input.value = JSON.stringify(marking);
}

function save() {
  const [saved, wereFixed] = [[...points], new Set(fixed)];
  return () => {
    Object.assign(points, saved);
    fixed = wereFixed;
    input.value = JSON.stringify(marking);
  };
}

const viewer = new Viewer({ outline: () => points, save });
for (const [index, name] of names) {
  // The head and the peak are close together, so their labels go on opposite sides.
  const label = corners.includes(index) && (index === corners[2] ? "below" : "above");
  viewer.addHandle(name, () => points[index], (by) => move(index, by), label);
}
viewer.draw();

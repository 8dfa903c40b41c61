// Measures between two points that are dragged over the photo.

import { shown } from "./shown.js";
import { Viewer } from "./viewer.js";

const box = document.querySelector("[data-viewer]").viewBox.baseVal;
const ends = [0.4, 0.6].map((share) => [box.x + share * box.width, box.y + box.height / 2]);
const viewer = new Viewer({ outline: () => ends, save });

function save() {
  const saved = structuredClone(ends);
  return () => {
    saved.forEach((place, index) => Object.assign(ends[index], place));
    show();
  };
}

function show() {
  const [[ax, ay], [bx, by]] = ends;
  document.querySelector("[data-distance]").textContent = shown(Math.hypot(bx - ax, by - ay), 1);
}

ends.forEach((end, index) => {
  const move = ([dx, dy]) => {
    end[0] += dx;
    end[1] += dy;
    show();
  };
  viewer.addHandle("AB"[index], () => end, move, "above");
});
viewer.draw();
show();

// A photo of the mat that zooms and pans, with points to drag. Its units are mat millimetres.

import { followGestures } from "./gestures.js";

const SVG = "http://www.w3.org/2000/svg";
const MAGNIFIED_MM = 24;
const NARROWEST_MM = 30;
const NUDGE_MM = 0.2;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Viewer {
  #svg = document.querySelector("[data-viewer]");
  #magnifier = document.querySelector(".magnifier");
  #undoButton = document.querySelector("[data-undo]");
  #whole = this.#svg.viewBox.baseVal.width;
  #handles = new Map();
  #history = [];
  #model;

  // `model` has `outline()`, the points to draw, and `save()`, which returns a way back to now.
  constructor(model) {
    this.#model = model;
    const box = this.#svg.viewBox.baseVal;
    this.#svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#zoom(event.deltaY > 0 ? 1.25 : 0.8, this.#at([event.clientX, event.clientY]));
    });
    for (const button of document.querySelectorAll("[data-zoom]")) {
      button.onclick = () => this.#zoom(+button.dataset.zoom, [box.x + box.width / 2, box.y + box.height / 2]);
    }
    followGestures(this.#svg, {
      grab: (target) => this.#grab(this.#handles.get(target)),
      slide: (from, to, factor) => {
        const held = this.#at(from);
        this.#zoom(factor, held);
        const [dx, dy] = difference(held, this.#at(to));
        box.x += dx;
        box.y += dy;
      },
    });
    this.#undoButton.onclick = () => this.#undo();
    addEventListener("keydown", (event) => {
      if (event.key === "z" && (event.ctrlKey || event.metaKey)) this.#undo();
    });
    addEventListener("resize", () => this.draw());
  }

  // `where` gives the point's place, and `move` is told each step that it is dragged.
  // A `corner` shows its name, "above" or "below" it.
  addHandle(name, where, move, corner) {
    const circle = document.createElementNS(SVG, "circle");
    const label = document.createElementNS(SVG, "text");
    const handle = { circle, label, where, move };
    Object.assign(circle, { tabIndex: 0, role: "button", ariaLabel: name });
    circle.classList.toggle("corner", Boolean(corner));
    label.textContent = corner ? name : "";
    label.classList.toggle("below", corner === "below");
    circle.onfocus = () => this.#magnify(where());
    circle.onblur = () => (this.#magnifier.hidden = true);
    circle.onkeydown = (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      this.#history.push(this.#model.save());
      this.#step(handle, ARROWS[event.key].map((way) => way * NUDGE_MM * (event.shiftKey ? 10 : 1)));
    };
    this.#svg.querySelector("[data-handles]").append(circle, label);
    this.#handles.set(circle, handle);
  }

  draw() {
    const pixel = 1 / this.#svg.getScreenCTM().a;
    const box = this.#svg.viewBox.baseVal;
    this.#svg.querySelector(".outline").setAttribute("points", this.#model.outline().join(" "));
    for (const { circle, label, where } of this.#handles.values()) {
      const [x, y] = where();
      const side = label.classList.contains("below") ? 1.9 : -1;
      set(circle, { cx: x, cy: y, r: 8 * pixel });
      set(label, { x, y: y + side * 14 * pixel, "font-size": 16 * pixel });
      // Near a side, a name runs inwards so that it is not cut off.
      const share = (x - box.x) / box.width;
      label.style.textAnchor = share < 0.2 ? "start" : share > 0.8 ? "end" : "middle";
    }
    this.#undoButton.disabled = !this.#history.length;
  }

  // One drag is one step to undo.
  #grab(handle) {
    if (!handle) return null;
    let moved = false;
    return {
      drag: (from, to) => {
        if (!moved) this.#history.push(this.#model.save());
        moved = true;
        this.#step(handle, difference(this.#at(to), this.#at(from)));
      },
      release: () => (this.#magnifier.hidden = document.activeElement !== handle.circle),
      cancel: () => moved && this.#undo(),
    };
  }

  #step(handle, by) {
    handle.move(by);
    this.draw();
    this.#magnify(handle.where());
  }

  #undo() {
    this.#history.pop()?.();
    this.#magnifier.hidden = true;
    this.draw();
  }

  #at(onScreen) {
    const { x, y } = new DOMPoint(...onScreen).matrixTransform(this.#svg.getScreenCTM().inverse());
    return [x, y];
  }

  #zoom(wanted, [x, y]) {
    const box = this.#svg.viewBox.baseVal;
    const factor = Math.min(Math.max(box.width * wanted, NARROWEST_MM), 1.5 * this.#whole) / box.width;
    [box.x, box.y] = [x - (x - box.x) * factor, y - (y - box.y) * factor];
    [box.width, box.height] = [box.width * factor, box.height * factor];
    this.draw();
  }

  #magnify([x, y]) {
    const box = this.#svg.viewBox.baseVal;
    const view = [x - MAGNIFIED_MM / 2, y - MAGNIFIED_MM / 2, MAGNIFIED_MM, MAGNIFIED_MM];
    this.#magnifier.firstElementChild.setAttribute("viewBox", view.join(" "));
    this.#magnifier.classList.toggle("right", x < box.x + box.width / 2);
    this.#magnifier.hidden = false;
  }
}

function difference([ax, ay], [bx, by]) {
  return [ax - bx, ay - by];
}

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

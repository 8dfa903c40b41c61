// A photo of the mat that zooms and pans, with points to drag. Its units are mat millimetres.

const SVG = "http://www.w3.org/2000/svg";
const MAGNIFIED_MM = 24;
const NUDGE_MM = 0.2;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Viewer {
  #svg = document.querySelector("[data-viewer]");
  #magnifier = document.querySelector(".magnifier");
  #whole = this.#svg.viewBox.baseVal.width;
  #handles = [];
  #outline;

  constructor(outline) {
    this.#outline = outline;
    const box = this.#svg.viewBox.baseVal;
    this.#svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#zoom(event.deltaY > 0 ? 1.25 : 0.8, this.#at(event));
    });
    for (const button of document.querySelectorAll("[data-zoom]")) {
      button.onclick = () => this.#zoom(+button.dataset.zoom, [box.x + box.width / 2, box.y + box.height / 2]);
    }
    this.#onDrag(this.#svg, ([dx, dy]) => {
      box.x -= dx;
      box.y -= dy;
      return false;
    });
    addEventListener("resize", () => this.draw());
  }

  // `where` gives the point's place, and `move` is told each step that it is dragged.
  addHandle(name, where, move, corner) {
    const circle = document.createElementNS(SVG, "circle");
    const label = document.createElementNS(SVG, "text");
    Object.assign(circle, { tabIndex: 0, role: "button", ariaLabel: name });
    circle.classList.toggle("corner", corner);
    label.textContent = corner ? name : "";
    const step = (by) => {
      move(by);
      this.draw();
      this.#magnify(where());
      return true;
    };
    this.#onDrag(circle, step);
    circle.onfocus = () => this.#magnify(where());
    circle.onblur = () => (this.#magnifier.hidden = true);
    circle.onkeydown = (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      step(ARROWS[event.key].map((way) => way * NUDGE_MM * (event.shiftKey ? 10 : 1)));
    };
    this.#svg.querySelector("[data-handles]").append(circle, label);
    this.#handles.push({ circle, label, where });
  }

  draw() {
    const pixel = 1 / this.#svg.getScreenCTM().a;
    this.#svg.querySelector(".outline").setAttribute("points", this.#outline().join(" "));
    for (const { circle, label, where } of this.#handles) {
      const [x, y] = where();
      const side = label.textContent === "peak" ? 1.9 : -1;
      set(circle, { cx: x, cy: y, r: 8 * pixel });
      set(label, { x, y: y + side * 14 * pixel, "font-size": 16 * pixel });
    }
  }

  #at(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.#svg.getScreenCTM().inverse());
    return [x, y];
  }

  // `step` returns whether the thing dragged moved against the mat.
  #onDrag(element, step) {
    element.addEventListener("pointerdown", (down) => {
      down.stopPropagation();
      element.setPointerCapture(down.pointerId);
      let last = this.#at(down);
      element.onpointermove = (event) => {
        const now = this.#at(event);
        if (step([now[0] - last[0], now[1] - last[1]])) last = now;
      };
      element.onlostpointercapture = () => (element.onpointermove = null);
    });
  }

  #zoom(wanted, [x, y]) {
    const box = this.#svg.viewBox.baseVal;
    const factor = Math.min(Math.max(box.width * wanted, 30), 1.5 * this.#whole) / box.width;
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

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

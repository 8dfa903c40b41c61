// Has the station draw a sail while its figures are typed, so that a slip is seen.

const PAUSE_MS = 150;

function figures(form, prefix) {
  const value = (name) => form.elements[prefix + name]?.value;
  const list = (letter) => {
    const each = [];
    while (value(letter + each.length) !== undefined) each.push(value(letter + each.length).trim() || "?");
    return value(letter) ?? each.join(" ");
  };
  return { c: list("c"), h: list("h"), E: value("E") ?? "", luff_mm: value("luff_mm") ?? value("luff") ?? "" };
}

for (const figure of document.querySelectorAll("[data-sketch]")) {
  const form = figure.closest("form");
  let waiting, asked;
  async function draw() {
    const query = String(new URLSearchParams(figures(form, figure.dataset.prefix)));
    if (query === asked) return;
    asked = query;
    const drawing = await fetch(`${figure.dataset.sketch}?${query}`).then((answer) => (answer.ok ? answer.text() : ""), () => "");
    if (query === asked) figure.innerHTML = drawing.trim(); // An old drawing must not stand for new figures.
  }
  form.addEventListener("input", ({ target }) => {
    if (target.type === "checkbox") return;
    clearTimeout(waiting);
    waiting = setTimeout(draw, PAUSE_MS);
  });
  if (form.elements[`${figure.dataset.prefix}c`]?.value) draw();
}

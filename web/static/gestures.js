// Tells a drag from a pan and a pinch. Places are in screen pixels.

const TREMOR_PX = 6; // A finger that means to tap moves about this far.

// `grab(target)` returns what a drag on that element does, or null where it pans.
// `slide(from, to, factor)` brings what was under `from` to `to`, in a view `factor` times as wide.
export function followGestures(element, { grab, slide }) {
  const pointers = new Map();
  let held = null;
  let tremor = 0;

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    // The fingers of a pinch never land together, so whatever the first has done is taken back.
    held?.cancel();
    held = pointers.size ? null : grab(event.target);
    tremor = held && event.pointerType === "touch" ? TREMOR_PX : 0;
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    event.target.setPointerCapture(event.pointerId);
  });

  element.addEventListener("pointermove", (event) => {
    const [last, now] = [pointers.get(event.pointerId), [event.clientX, event.clientY]];
    if (!last || distance(last, now) < tremor) return;
    tremor = 0;
    const before = hand([...pointers.values()]);
    pointers.set(event.pointerId, now);
    const after = hand([...pointers.values()]);
    if (held) held.drag(last, now);
    else slide(before.middle, after.middle, before.span / after.span);
  });

  for (const [type, ending] of [["pointerup", "release"], ["pointercancel", "cancel"]]) {
    element.addEventListener(type, (event) => {
      if (!pointers.delete(event.pointerId)) return;
      held?.[ending]();
      held = null;
    });
  }
}

function hand([first, second = first]) {
  const middle = [(first[0] + second[0]) / 2, (first[1] + second[1]) / 2];
  return { middle, span: Math.max(distance(first, second), 1) };
}

function distance([ax, ay], [bx, by]) {
  return Math.hypot(bx - ax, by - ay);
}

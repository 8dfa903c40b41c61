// On a phone, a tap on the whole picture brings that place into the enlarged one below it.

document.addEventListener("click", (event) => {
  const whole = event.target.closest(".lines a img");
  const zoomed = whole?.closest(".lines").querySelector(".zoomed");
  if (!zoomed?.offsetWidth) return;
  event.preventDefault();
  // The picture is centred in its box, and may not fill it.
  const box = whole.getBoundingClientRect();
  const large = zoomed.firstElementChild;
  const factor = Math.max(large.width / box.width, large.height / box.height);
  zoomed.scrollTo(
    (large.width - zoomed.clientWidth) / 2 + factor * (event.clientX - box.x - box.width / 2),
    (large.height - zoomed.clientHeight) / 2 + factor * (event.clientY - box.y - box.height / 2),
  );
});

// What every form does: send a chosen file at once, ask before a removal, and submit only once.

for (const input of document.querySelectorAll("input[data-submit]")) {
  input.addEventListener("change", () => {
    if (input.form.reportValidity()) input.form.requestSubmit();
    else input.value = ""; // So that choosing the same file again is a change.
  });
}

// Enter in a text field would press the first button, which may take a photo.
for (const form of document.querySelectorAll("form:has(.drop)")) {
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("input:not([type=file])")) event.preventDefault();
  });
}

let submitted = false;
document.addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  const question = event.submitter?.dataset.confirm;
  if (submitted || (question && !confirm(question))) return event.preventDefault();
  submitted = true;
  setTimeout(() => (submitted = Boolean(document.querySelector(".busy"))), 3000);
  const words = event.target.dataset.busy;
  if (!words) return;
  const cover = Object.assign(document.createElement("div"), { className: "busy", role: "status" });
  cover.append(words, document.createElement("progress"));
  document.body.append(cover);
});

addEventListener("pageshow", () => {
  submitted = false;
  document.querySelector(".busy")?.remove();
});

async function preview(figure) {
  const canvas = figure.querySelector("canvas");
  const caption = figure.querySelector("figcaption");
  if (figure.checkVisibility?.() !== false) {
    try {
      const response = await fetch(figure.dataset.preview);
      if (!response.ok) throw new Error(await response.text());
      const frame = await createImageBitmap(await response.blob());
      [canvas.width, canvas.height] = [frame.width, frame.height];
      canvas.getContext("2d").drawImage(frame, 0, 0);
      caption.textContent = response.headers.get("X-Caption");
    } catch (error) {
      canvas.height = 0;
      caption.textContent = error.message;
    }
  }
  setTimeout(preview, 200, figure);
}
document.querySelectorAll("[data-preview]").forEach(preview);

// Other tables are at work too, so a board fetches its rows again every few seconds.
async function refresh(section, shown) {
  try {
    const response = await fetch(section.dataset.refresh);
    const rows = response.ok ? await response.text() : shown;
    if (rows !== shown) section.innerHTML = shown = rows;
    section.classList.toggle("stale", !response.ok);
  } catch {
    section.classList.add("stale");
  }
  setTimeout(refresh, 3000, section, shown);
}
for (const section of document.querySelectorAll("[data-refresh]")) setTimeout(refresh, 3000, section, "");

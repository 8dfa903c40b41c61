// "Within" takes one tap: the form is sent once every line that was asked for has it.

for (const form of document.querySelectorAll("form.ruler")) {
  const asked = [...form.querySelectorAll("[data-asked] [name=within]")];
  form.addEventListener("input", ({ target }) => {
    const line = target.closest(".line");
    if (!line) return;
    const [figure, within] = line.querySelectorAll("input");
    if (target === figure) within.checked = false;
    else figure.value = "";
    if (asked.includes(target) && asked.every((box) => box.checked)) form.requestSubmit();
  });
}

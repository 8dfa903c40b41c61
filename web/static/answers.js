// A "no" is saved as it is tapped. Another form of the page would otherwise drop it.

const form = document.querySelector("form.questions");
form?.addEventListener("change", ({ target }) => {
  if (target.value !== "fail") return;
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "at", value: target.name }));
  form.requestSubmit(form.querySelector("[value=afloat]"));
});

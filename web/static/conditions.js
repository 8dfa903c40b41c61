// Shows only the fields that the choices so far need. One that holds a figure stays, so none is sent unseen.

const form = document.querySelector(".figures-form");

function showNeeded() {
  for (const field of form.querySelectorAll("[data-when]")) {
    const needed = Object.entries(JSON.parse(field.dataset.when)).every(([name, values]) => {
      const choice = form.elements[field.dataset.row + name];
      return !choice || values.includes(choice.value);
    });
    field.hidden = !needed && !field.querySelector("input, select").value;
  }
}
form.addEventListener("change", showNeeded);
showNeeded();

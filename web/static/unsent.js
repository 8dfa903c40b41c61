// A form's photos, from when they are chosen until the station has them or they are discarded.

import { shelve, shelved } from "./shelf.js";

// These differ each time that a page is drawn, or say nothing of what the photo is for.
const PASSING = ["csrf_token", "once", "revision", "measurer", "guided"];

class Unsent {
  files = [];
  #form;
  #key;
  #notice = document.querySelector("#unsent").content.firstElementChild.cloneNode(true);

  constructor(form) {
    const purpose = [...form.querySelectorAll("input[type=hidden]")].filter(({ name }) => !PASSING.includes(name));
    this.#form = form;
    this.#key = [location.pathname + location.search, ...purpose.map(({ name, value }) => `${name}=${value}`)].join(" ");
    const [send, discard] = this.#notice.querySelectorAll("button");
    send.onclick = () => form.requestSubmit();
    discard.onclick = () => this.remove(this.files);
  }

  // A set gathers its photos. Any other form takes one, so the latest replaces the one before.
  add(files) {
    const again = (old) => files.some((file) => file.name === old.name && file.size === old.size);
    this.files = [...(this.#form.elements.guided ? this.files.filter((old) => !again(old)) : []), ...files];
    shelve(this.#key, this.files);
  }

  remove(files) {
    this.files = this.files.filter((file) => !files.includes(file));
    this.#notice.remove();
    return shelve(this.#key, this.files);
  }

  // What is left of a set belongs to the set's own page once it has one.
  moveTo(address) {
    if (address === this.#key) return;
    shelve(this.#key, []);
    shelve((this.#key = address), this.files);
  }

  restore(found) {
    if (this.files.length) return;
    this.files = found.get(this.#key) ?? [];
    this.show();
  }

  show() {
    if (!this.files.length) return;
    this.#notice.querySelector("span").textContent = this.files.map((file) => file.name).join(", ");
    this.#form.querySelector("[name=photo]").closest("label").before(this.#notice);
    this.#form.closest("details")?.setAttribute("open", "");
  }
}

const forms = new Set([...document.querySelectorAll("input[name=photo][data-submit]")].map((input) => input.form));
export const unsent = new Map([...forms].map((form) => [form, new Unsent(form)]));
if (forms.size) shelved().then((found) => unsent.forEach((each) => each.restore(found)));

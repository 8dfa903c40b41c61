// Sends a form with files and shows how far it has come. Whatever goes wrong, the form stays as it is.

import { unsent } from "./unsent.js";

const STALL_MS = 30_000;
const dialog = document.querySelector("dialog.sending");
const [heading, progress] = [dialog.querySelector("h2"), dialog.querySelector("progress")];
const [retry, close] = dialog.querySelectorAll("button");

function show(words, failed = false) {
  heading.textContent = words;
  progress.hidden = failed;
  progress.removeAttribute("value");
  retry.hidden = close.hidden = !failed;
  if (!dialog.open) dialog.showModal();
  if (failed) retry.focus();
}

export function showBusy(form) {
  show(form.dataset.busy || dialog.dataset.working);
}

// The photos of a set go one by one, so that the station works on each while the next is sent.
function batches(form, submitter, photos) {
  if (!photos.length) return [new FormData(form, submitter)];
  return photos.map((photo, index) => {
    const data = new FormData(form, submitter);
    data.set("photo", photo);
    if (index < photos.length - 1) data.set("more", "1");
    return data;
  });
}

export function upload(form, submitter, ended) {
  // A button of the form's own, such as the USB camera's, does not send the photos that wait.
  const waiting = submitter ? null : unsent.get(form);
  const photos = waiting?.files ?? [];
  const queue = batches(form, submitter, photos);
  let address = form.getAttribute("action") ?? location.href;
  let sent = 0;

  function send() {
    const request = new XMLHttpRequest();
    let watchdog;
    // A Wi-Fi link that has gone gives no error: the bytes just stop.
    const watch = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => request.abort(), STALL_MS);
    };
    request.upload.onprogress = ({ loaded, total }) => {
      progress.value = (sent + loaded / total) / queue.length;
      watch();
    };
    request.upload.onload = () => {
      clearTimeout(watchdog);
      if (sent === queue.length - 1) showBusy(form);
    };
    request.onloadend = async () => {
      clearTimeout(watchdog);
      if (request.status === 204) {
        // From here on, a reload opens the set with the photos that have arrived.
        history.replaceState(null, "", (address = new URL(request.responseURL).pathname));
        form.setAttribute("action", address);
        waiting.remove([photos[sent]]);
        waiting.moveTo(address);
        sent += 1;
        return send();
      }
      if (request.status === 200) {
        await waiting?.remove(photos);
        return location.assign(request.responseURL);
      }
      const refusal = request.response?.querySelector("main [role=alert]");
      if (!refusal) return show(dialog.dataset.failed, true);
      dialog.close();
      document.querySelector("main > [role=alert]")?.remove();
      document.querySelector("main").prepend(refusal);
      scrollTo(0, 0);
    };
    request.open("POST", address);
    request.setRequestHeader("X-Unseen", "1"); // Its answer is not shown, so the notices wait for the next page.
    request.responseType = "document";
    show(dialog.dataset.sending + (queue.length > 1 ? ` ${sent + 1}/${queue.length}` : ""));
    watch();
    request.send(queue[sent]);
  }

  retry.onclick = send;
  dialog.onclose = ended;
  send();
}

close.onclick = () => dialog.close();
dialog.oncancel = (event) => close.hidden && event.preventDefault();
addEventListener("pageshow", (event) => event.persisted && dialog.close());

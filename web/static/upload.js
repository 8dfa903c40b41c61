// Sends a form with files and shows how far it has come. Whatever goes wrong, the form stays as it is.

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

export function upload(form, submitter, ended) {
  const data = new FormData(form, submitter);
  // So that choosing the same file again is a change.
  for (const input of form.querySelectorAll("[data-submit]")) input.value = "";

  function send() {
    const request = new XMLHttpRequest();
    let watchdog;
    // A Wi-Fi link that has gone gives no error: the bytes just stop.
    const watch = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => request.abort(), STALL_MS);
    };
    request.upload.onprogress = ({ loaded, total }) => {
      progress.value = loaded / total;
      watch();
    };
    request.upload.onload = () => {
      clearTimeout(watchdog);
      showBusy(form);
    };
    request.onloadend = () => {
      clearTimeout(watchdog);
      if (request.status === 200) return location.assign(request.responseURL);
      const refusal = request.response?.querySelector("main [role=alert]");
      if (!refusal) return show(dialog.dataset.failed, true);
      dialog.close();
      document.querySelector("main > [role=alert]")?.remove();
      document.querySelector("main").prepend(refusal);
      scrollTo(0, 0);
    };
    request.open("POST", form.getAttribute("action") ?? location.href);
    request.responseType = "document";
    show(dialog.dataset.sending);
    watch();
    request.send(data);
  }

  retry.onclick = send;
  dialog.onclose = ended;
  send();
}

close.onclick = () => dialog.close();
dialog.oncancel = (event) => close.hidden && event.preventDefault();
addEventListener("pageshow", (event) => event.persisted && dialog.close());

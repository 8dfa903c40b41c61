// Files that outlive a reload, in the browser's own store. Where it is barred or full, nothing is stored.

const KEEP_MS = 24 * 3600_000;
const PATIENCE_MS = 2000;
let opened;

function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("tenrater");
    request.onupgradeneeded = () => request.result.createObjectStore("unsent", { keyPath: "key" });
    request.onsuccess = () => resolve(request.result);
    request.onerror = reject;
  });
}

async function transact(work) {
  const transaction = (await (opened ??= open())).transaction("unsent", "readwrite");
  const request = work(transaction.objectStore("unsent"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = reject;
  });
}

function attempt(work) {
  return transact(work).catch(() => null);
}

// An upload waits for this, so a store that does not answer is given up on.
export function shelve(key, files) {
  const done = attempt((store) => (files.length ? store.put({ key, files, at: Date.now() }) : store.delete(key)));
  return Promise.race([done, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
}

// Maps each key to its files, and clears out those of more than a day ago.
export async function shelved() {
  const found = new Map();
  for (const { key, files, at } of (await attempt((store) => store.getAll())) ?? []) {
    if (Date.now() - at < KEEP_MS) found.set(key, files);
    else shelve(key, []);
  }
  return found;
}

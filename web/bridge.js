// All that the page does to its document, for `src/web/bridge.rs` to call. Text is only ever set as
// `textContent`, so nothing from an address or a file can become markup.

/** The most bytes of one file, whether it is dropped or fetched, and of all dropped files together. */
const MAX_FILE_BYTES = 64 << 20;
const MAX_DROPPED_BYTES = 256 << 20;
/** The most characters that can be pasted. A scene, a rule or a species has at most 4 MB. */
const MAX_PASTED = 4 << 20;
const FETCH_TIMEOUT_MS = 10_000;

const find = (/** @type {string} */ selector) => document.querySelector(selector);

/**
 * What has come in since the last frame. `text` is a file's name, the pasted text or the message.
 * @typedef {{kind: "file" | "paste" | "note" | "warning", text: string, bytes?: Uint8Array}} Arrival
 * @type {Arrival[]}
 */
const arrivals = [];
/** @type {Map<string, number>} The size of each dropped file, by name. */
const droppedSizes = new Map();
let hasFailed = false;

export const canvas = () => find("canvas");
export const userAgent = () => navigator.userAgent;
export const takeArrivals = () => arrivals.splice(0);
export const chooseFiles = () => find("input").click();
const warn = (/** @type {string} */ text) => arrivals.push({ kind: "warning", text });

/** @param {string} title The window's title, which is empty until the first frame has ended. */
export function setTitle(title) {
  if (title && document.title !== title) document.title = title;
}

/** Covers the canvas with a report, and with links that lead back to the viewer.
 * @param {string} heading
 * @param {string} text */
export function showText(heading, text) {
  if (hasFailed) return;
  setTitle(`baitball - ${heading}`);
  find("h1").textContent = heading;
  find("pre").textContent = text;
  const back = new URL(location.href);
  back.search = back.search.replace(/([?&])(run|only)=[^&]*/gi, "$1").replace(/&+$/, "");
  find("#back").href = back;
  // A link that differs only in its fragment would load nothing.
  find("#back").hidden = back.search === location.search;
  find("main").hidden = find("nav").hidden = false;
}

/** Shows the first error. Later ones only follow from it.
 * @param {string} text */
export function showError(text) {
  showText("Error", text);
  hasFailed = true;
}

/** Shows a picture of the fish in their place.
 * @param {string} heading
 * @param {string} text */
export function showPicture(heading, text) {
  showText(heading, text);
  Object.assign(find("img"), { src: "ocean.jpg", hidden: false });
  find("nav").hidden = true;
}

export function showCanvas() {
  find("main").hidden = true;
  canvas().focus({ preventScroll: true });
}

/** @param {string} message One that the viewer is showing. */
export function log(message) {
  console.info(message);
  find("#log").textContent = message;
}

/** Replaces the address. Another scene gets an entry of its own, so that Back finds the last one.
 * @param {string} address The query and the fragment.
 * @param {boolean} isNewScene */
export function setAddress(address, isNewScene) {
  history[isNewScene ? "pushState" : "replaceState"](null, "", address);
}

/** Loads the page again to do something else with the same scene.
 * @param {string} run */
export function goTo(run) {
  location.assign(`${location.search || "?"}&run=${run}${location.hash}`);
}

/** Returns whether the browser allowed it.
 * @param {string} text */
export const copyText = (text) => navigator.clipboard.writeText(text).then(() => true, () => false);

export async function copyLink() {
  if (await copyText(location.href)) arrivals.push({ kind: "note", text: "Copied a link to this school" });
  else warn("The browser keeps its clipboard shut. Copy the page's address instead");
}

/** @param {string} name
 * @param {Uint8Array} bytes */
export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Nothing says when the browser has finished with it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Returns the path and query of an address, and throws a message unless it is on the page's own site.
 * @param {string} address */
export function ownPath(address) {
  const url = URL.parse(address, location.href);
  if (url?.origin !== location.origin || url.protocol !== location.protocol || url.username || url.password) {
    throw `a feed must be on the page's own site, ${location.origin}, and have no password. Serve a copy there`;
  }
  return url.pathname + url.search;
}

/** Returns the bytes at a path from `ownPath`, or throws a message. A redirect cannot leave the site.
 * @param {string} path */
export async function fetchOwn(path) {
  const options = { mode: "same-origin", cache: "no-cache", signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) };
  try {
    const response = await fetch(location.origin + path, options);
    if (!response.ok) throw `the server answered ${response.status}. Check the address`;
    if (response.headers.get("content-type")?.includes("text/html")) {
      throw "this is a web page. Give the address of the data itself";
    }
    const [reader, chunks] = [response.body?.getReader(), []];
    for (let total = 0, chunk; (chunk = (await reader?.read())?.value); chunks.push(chunk)) {
      if ((total += chunk.length) > MAX_FILE_BYTES) {
        reader.cancel();
        throw `it is over the page's limit of ${MAX_FILE_BYTES >> 20} MB. Serve a shorter table`;
      }
    }
    return new Uint8Array(await new Blob(chunks).arrayBuffer());
  } catch (error) {
    throw typeof error === "string" ? error : `${error.message}. Check that the server is up, and does not redirect elsewhere`;
  }
}

/** Reads files that have come together. They arrive in one frame, since one may name the others.
 * @param {File[]} files */
async function receive(files) {
  const sizes = new Map([...droppedSizes, ...files.map((file) => [file.name, file.size])]);
  const large = files.find((file) => file.size > MAX_FILE_BYTES);
  if (large) {
    return warn(`${large.name}: over the page's limit of ${MAX_FILE_BYTES >> 20} MB. Open it in the program`);
  }
  if ([...sizes.values()].reduce((sum, size) => sum + size, 0) > MAX_DROPPED_BYTES) {
    return warn(`The page holds at most ${MAX_DROPPED_BYTES >> 20} MB of files. Reload it, and drop fewer`);
  }
  const read = async (/** @type {File} */ file) => {
    const bytes = await file.arrayBuffer().catch(() => {
      throw `${file.name}: cannot read. If it is a folder, drop the files in it`;
    });
    droppedSizes.set(file.name, file.size);
    return { kind: "file", text: file.name, bytes: new Uint8Array(bytes) };
  };
  await Promise.all(files.map(read)).then((all) => arrivals.push(...all), warn);
}

/** @param {DataTransfer} data What has been dropped or pasted. */
function receiveTransfer(data) {
  const text = data.getData("text/plain").replaceAll("\r\n", "\n");
  if (data.files.length > 0) receive([...data.files]);
  else if (text.length > MAX_PASTED) warn(`That text is over the limit of ${MAX_PASTED >> 20} MB`);
  else if (text) arrivals.push({ kind: "paste", text });
}

export function listenForInput() {
  const prevent = (/** @type {Event} */ event) => event.preventDefault();
  addEventListener("dragover", prevent);
  addEventListener("drop", (event) => {
    prevent(event);
    receiveTransfer(event.dataTransfer);
  });
  addEventListener("paste", (event) => receiveTransfer(event.clipboardData));
  find("input").addEventListener("change", ({ target }) => {
    receive([...target.files]);
    // Otherwise choosing the same file again would change nothing.
    target.value = "";
  });
  // Back and Forward change only the address, as does a link that differs only in its fragment.
  addEventListener("popstate", () => location.reload());

  canvas().addEventListener("contextmenu", prevent);
  canvas().addEventListener("wheel", prevent, { passive: false });
  canvas().addEventListener("pointerdown", () => canvas().focus({ preventScroll: true }));
  // The browser keeps its shortcuts, except for those that the viewer has a use for.
  canvas().addEventListener("keydown", (event) => {
    const isSave = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "s";
    if (isSave || ["F1", "Backspace", "/", "'"].includes(event.key)) prevent(event);
  });
}

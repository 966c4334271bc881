// Starts the page. It looks for an adapter first, so that a browser without one downloads no more.

import { listenForInput, showError, showPicture } from "./bridge.js";

const NO_WEBGPU =
  "This browser offers no WebGPU adapter, so the fish cannot swim here. Try a current Chrome, Edge, " +
  "Firefox or Safari, with hardware acceleration on.";
const NOT_SECURE = "Browsers offer WebGPU only to pages on https or on localhost. Serve this one there.";

try {
  // The viewer asks for the same adapter.
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (adapter) {
    listenForInput();
    const { default: load, run } = await import("./baitball.js");
    await load();
    const { description, vendor, architecture } = adapter.info;
    const name = description || `${vendor} ${architecture}`.trim() || "unnamed";
    await run(location.search, location.hash, name);
  } else {
    showPicture("No WebGPU", isSecureContext ? NO_WEBGPU : NOT_SECURE);
  }
} catch (error) {
  showError(`The page could not start: ${error}. Reload it, or check that all of its files are served.`);
}

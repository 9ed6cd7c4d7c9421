// Says why the page cannot start, where it would else be blank. It is not compiled, so it keeps to the JavaScript of 2015.

// A module with one function, which returns a vector of zeros.
const SIMD = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];
const FEATURES = [
  ["WebAssembly with SIMD", () => WebAssembly.validate(new Uint8Array(SIMD))],
  ["web workers", () => Worker],
  ["compression streams", () => DecompressionStream],
  ["popovers", () => HTMLElement.prototype.showPopover],
  ["the JavaScript of 2023", () => Array.prototype.toSorted],
  ["the CSS of 2023", () => CSS.supports("selector(:has(a))") && CSS.supports("color", "color-mix(in srgb, red, red)")],
];

const lacking = FEATURES.filter(([, isThere]) => {
  try {
    return !isThere();
  } catch (_) {
    return true;
  }
}).map(([name]) => name);

function warn(text) {
  const warning = document.createElement("p");
  warning.setAttribute("role", "alert");
  warning.style.cssText = "margin: 0; padding: 1em; background: #fff3d1; color: #1b2230; font: 16px/1.4 sans-serif";
  warning.textContent = text;
  document.body.insertBefore(warning, document.body.firstChild);
}

if (location.protocol === "file:") {
  warn(
    'The playground cannot run from a file, since browsers load its solver only from a web server. Copy this folder to any static host, or run "python3 -m http.server" in it and open http://localhost:8000.',
  );
} else if (lacking.length > 0) {
  warn(
    `This browser lacks ${lacking.join(", ")}, so the playground may not work. It needs ${OLDEST}, or later, with WebAssembly switched on: Lockdown Mode and some security settings switch it off.`,
  );
} else {
  // Modules run, or fail, only once the whole page has been read.
  const script = document.querySelector("script[type=module][src*='assets/']");
  if (script)
    script.onerror = () =>
      warn(
        `The playground could not be loaded. Check the connection, and reload the page. If that does not help, the host lacks ${script.src}, or does not serve it as JavaScript.`,
      );
}

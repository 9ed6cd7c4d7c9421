// The reader's place in a page, which a reload or the Back button returns to. The browser cannot keep it: the text
// comes after the document, and the figures above the place grow for some time after that.

const KEY = "rmdp.place";
const PARTS = "main .lesson-text > *";
const READER_MOVES = ["wheel", "touchstart", "pointerdown", "keydown", "blur", "hashchange"];
const SETTLING_MILLISECONDS = 1000;

/** A part of the text, and how far below the window's top it starts. */
interface Place {
  address: string;
  part: number;
  top: number;
}

/** While it is set, the page is held there. */
let held: Place | undefined;

function present(): Place | undefined {
  const boxes = [...document.querySelectorAll(PARTS)].map((part) => part.getBoundingClientRect());
  const part = boxes.findIndex(({ bottom }) => bottom > 0);
  return scrollY > 0 ? { address: location.hash, part, top: boxes[part]?.top ?? 0 } : undefined;
}

function hold(place: Place): void {
  held = place;
  const growth = new ResizeObserver(() => {
    const part = document.querySelectorAll(PARTS)[place.part];
    if (part) scrollBy(0, part.getBoundingClientRect().top - place.top);
    if (part && !document.querySelector("figure:not([data-ready=true])")) setTimeout(release, SETTLING_MILLISECONDS);
  });
  growth.observe(document.body);
  function release(): void {
    growth.disconnect();
    held = undefined;
  }
  for (const type of READER_MOVES) addEventListener(type, release, { once: true, capture: true, passive: true });
}

export function keepPlace(): void {
  try {
    const place: Place | null = JSON.parse(sessionStorage.getItem(KEY) ?? "null");
    const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    if (place?.address === location.hash && arrival?.type !== "navigate") hold(place);
    addEventListener("pagehide", () => sessionStorage.setItem(KEY, JSON.stringify(present() ?? held ?? null)));
  } catch {
    // Without storage, a page starts at its top.
  }
}

import { type JSX, render } from "preact";
import { token } from "./theme";
import type { Size } from "./useSize";

const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** An `svg` element as the text of a file. A name may hold characters that XML cannot. */
export function svgFile(root: Node): string {
  return new XMLSerializer().serializeToString(root).replace(NOT_XML, "\ufffd");
}

/** A picture as a file that stands alone, in the colours of the page. `styles` is the CSS that it needs. */
export function pictureFile(title: string, size: Size, styles: string, picture: JSX.Element): string {
  const holder = document.createElement("div");
  render(
    <svg viewBox={`0 0 ${size.width} ${size.height}`} {...size} font-family={token("--font")}>
      <title>{title}</title>
      <style>{styles.replace(/var\((--[\w-]+)\)/g, (_, name: string) => token(name))}</style>
      <rect {...size} fill={token("--surface")} />
      {picture}
    </svg>,
    holder,
  );
  return svgFile(holder.firstChild as Node);
}

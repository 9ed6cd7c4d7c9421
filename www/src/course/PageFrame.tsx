import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { embedded } from "../state/modes";
import { Notices } from "../ui/notices";
import "./course.css";

interface Props {
  /** For the browser's tab. */
  title: string;
  /** Buttons for the end of the header. */
  tools?: ComponentChildren;
  children: ComponentChildren;
}

/** What surrounds every page but the playground. */
export function PageFrame({ title, tools, children }: Props): JSX.Element {
  useEffect(() => {
    document.title = `${title} · rmdp`;
  }, [title]);
  return (
    <div class="page">
      <header class="page-header">
        {!embedded.value && (
          <nav aria-label="Site">
            <span class="row brand">
              <img src="icon.svg" alt="" />
              rmdp
            </span>
            <a class="page-link" href="#course">
              Course
            </a>
            <a class="page-link" href={location.pathname}>
              Playground
            </a>
          </nav>
        )}
        <div class="page-tools">{tools}</div>
      </header>
      <main>{children}</main>
      <Notices />
    </div>
  );
}

/** A page that says why there is nothing else to show. */
export function DeadEnd({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <PageFrame title={title}>
      <div class="lesson-text">
        <h1>{title}</h1>
        <div role="alert">{children}</div>
      </div>
    </PageFrame>
  );
}

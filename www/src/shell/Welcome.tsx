import type { JSX } from "preact";
import { Icon } from "../ui/Icon";

/** What this is, for someone who came by no link. */
export function Welcome(): JSX.Element {
  return (
    <section class="welcome row-wrapping" aria-label="Welcome">
      <p>
        rmdp finds the best decisions when <em>the odds themselves are in doubt</em>.
      </p>
      <a class="course-link primary" href="#course">
        New to this? Take the course
        <Icon name="step" />
      </a>
    </section>
  );
}

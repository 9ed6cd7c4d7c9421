import type { JSX } from "preact";
import { EXAMPLES } from "../library";
import { attempt, example } from "../sharing/current";
import { PopOutButton, ShareDialog } from "../sharing/Share";
import { embedded } from "../state/modes";
import { IconButton } from "../ui/Icon";
import { onDemand } from "../ui/onDemand";
import { isWriting } from "./exercises/writing";
import "./lesson.css";

const ExercisePanel = onDemand(async () => (await import("./exercises/ExercisePanel")).ExercisePanel);
const AuthorDialog = onDemand(async () => (await import("./exercises/Author")).AuthorDialog);

function hideStory(): void {
  example.value = undefined;
}

function Story(): JSX.Element | null {
  const shown = EXAMPLES.find(({ id }) => id === example.value);
  if (!shown && !embedded.value) return null;
  return (
    <section class="lesson story row card" aria-label="Story">
      <div>
        {shown && (
          <>
            <h2>{shown.title}</h2> <span class="muted">{shown.story}</span>
            <p>
              <strong class="story-try">Try</strong> {shown.try}
            </p>
          </>
        )}
      </div>
      {embedded.value ? (
        <PopOutButton />
      ) : (
        <IconButton icon="close" class="quiet" name="Hide the story" onClick={hideStory} />
      )}
    </section>
  );
}

/** The strip under the header. */
export function Lesson(): JSX.Element {
  return (
    <>
      {attempt.value ? <ExercisePanel attempt={attempt.value} /> : <Story />}
      {isWriting.value && <AuthorDialog />}
      <ShareDialog />
    </>
  );
}

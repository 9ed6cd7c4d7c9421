import type { JSX } from "preact";
import { EXAMPLES, EXERCISES } from "../library";
import { manuscript } from "../sharing/current";
import { DraftsButton } from "../sharing/DraftsDialog";
import { exampleScreen, exerciseScreen } from "../sharing/routes";
import { open } from "../sharing/visit";
import { DEFAULT_WORKSPACE } from "../state/workspace";
import { Menu, MenuHeading, MenuItem } from "../ui/Menu";
import { isSolved } from "./exercises/progress";
import { Solved } from "./exercises/Solved";
import { writeExercise } from "./exercises/writing";
import starter from "./help/format.rmdp?raw";

function ExampleItems(): JSX.Element {
  const files = [{ name: "model.rmdp", text: starter }];
  return (
    <div class="example-items" role="presentation">
      {EXAMPLES.map((example) => (
        <MenuItem key={example.id} hint={example.shows} onSelect={() => open(exampleScreen(example))}>
          {example.title}
        </MenuItem>
      ))}
      <MenuItem
        hint="A few lines to start your own from"
        onSelect={() => open({ workspace: { ...DEFAULT_WORKSPACE, files } })}
      >
        New model
      </MenuItem>
    </div>
  );
}

function ExerciseItems(): JSX.Element {
  const solved = EXERCISES.filter(({ text }) => isSolved(text));
  return (
    <>
      <MenuHeading>
        {solved.length} of {EXERCISES.length} solved
      </MenuHeading>
      {EXERCISES.map((exercise, index) => (
        <MenuItem key={exercise.id} onSelect={() => open(exerciseScreen(exercise.text))}>
          <span class="exercise-number">{index + 1}</span> {exercise.title} {solved.includes(exercise) && <Solved />}
        </MenuItem>
      ))}
      <MenuHeading>For teachers</MenuHeading>
      <MenuItem hint="About the model on screen, to hand out as a link" onSelect={() => writeExercise()}>
        {manuscript.value === undefined ? "Write an exercise…" : "Go on writing your exercise…"}
      </MenuItem>
      <MenuItem hint="Prose, figures and several exercises" onSelect={() => location.assign("#write")}>
        Write a lesson or a sheet…
      </MenuItem>
      <MenuItem hint="A whole class at once" onSelect={() => location.assign("#mark")}>
        Mark hand-ins…
      </MenuItem>
    </>
  );
}

/** In the header, before Open. */
export function LibraryMenus(): JSX.Element {
  return (
    <>
      <Menu label="Examples">
        <ExampleItems />
      </Menu>
      <Menu label="Exercises">
        <ExerciseItems />
      </Menu>
      <DraftsButton />
    </>
  );
}

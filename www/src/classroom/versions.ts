import type { Earlier, Lesson, LessonExercise } from "rmdp";
import { type Answers, answersAt, type Place } from "../course/answers";
import { inTurn } from "../course/inTurn";
import { isRecord } from "../sharing/screen";
import { hashOf, keysFrom, load, store } from "../sharing/storage";
import { requestAside } from "../worker/aside";

// The versions of sheets that this browser has met. Each keeps its own answers, and the solver says which are versions
// of one sheet, so that a corrected sheet finds what was answered before.

const PREFIX = "rmdp.sheet.";

interface Version {
  /** What the solver knows it by. */
  outline: string;
  id?: string;
  /** Of each exercise, by its id. */
  places: Record<string, Place[]>;
}

/** Another version of a sheet, and what each exercise was there. */
interface Relative {
  version: Version;
  exercises: (Earlier | undefined)[];
}

function placesIn({ id, title }: Lesson, outline: string, exercise: LessonExercise): [Place, ...Place[]] {
  const { kind, model, query, state, uncertainty } = exercise.sheet;
  const given = kind === "edit" ? model : undefined;
  // A sheet without an id has only this place, and may be given an id later.
  const byWording = {
    key: `sheet/${hashOf([title, kind, model, query, state, uncertainty].join("\n"))}/${exercise.id}`,
    given,
  };
  return id ? [{ key: `sheet/${id}/${hashOf(outline)}/${exercise.id}`, given }, byWording] : [byWording];
}

async function trace(sheet: string, signal?: AbortSignal): Promise<{ outline: string; relatives: Relative[] }> {
  const stored = keysFrom(PREFIX).map(load);
  const versions = stored.filter(
    (it) => typeof it?.outline === "string" && isRecord(it.places),
  ) as unknown as Version[];
  const outlines = versions.map(({ outline }) => outline);
  const { outline, earlier } = await inTurn(() => requestAside("traceSheet", { sheet, outlines }), signal);
  return { outline, relatives: versions.map((version, index) => ({ version, exercises: earlier[index] ?? [] })) };
}

/** Notes this version, and gives the answers to it or to any other of the same sheet. */
export async function meetSheet(text: string, lesson: Lesson, signal?: AbortSignal): Promise<Answers> {
  const { outline, relatives } = await trace(text, signal);
  function placesOf(exercise: LessonExercise, index: number): [Place, ...Place[]] {
    const own = placesIn(lesson, outline, exercise);
    const earlier = relatives.flatMap(({ version, exercises: { [index]: was } }) =>
      was ? (version.places[was.id] ?? []).map((it) => ({ ...it, isOutdated: it.isOutdated || was.isChanged })) : [],
    );
    for (const place of earlier) if (!own.some(({ key }) => key === place.key)) own.push(place);
    return own;
  }
  // With the earlier places too, since a later version may no longer resemble the first.
  const places = Object.fromEntries(
    lesson.exercises.map((exercise, index) => [exercise.id, placesOf(exercise, index)]),
  );
  if (lesson.exercises.length > 0) store(PREFIX + hashOf(outline), { outline, id: lesson.id, places });
  return answersAt((id) => places[id] ?? [{ key: id }]);
}

/** For a text without an id: that of a sheet which has been out with most of the same problems. */
export async function likelyId(text: string): Promise<string | undefined> {
  const isMostlySame = ({ version, exercises }: Relative) =>
    version.id && 2 * exercises.filter((was) => was && !was.isChanged).length > exercises.length;
  return (await trace(text)).relatives.find(isMostlySame)?.version.id;
}

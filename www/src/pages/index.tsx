import { type JSX, render } from "preact";
import { CLASSROOM_PAGES, ClassroomLinks, ReadingTools } from "../classroom";
import { CoursePage } from "../course/CoursePage";
import { LessonPage } from "../course/LessonPage";
import { workOffline } from "../offline/register";
import { isEmbedAddress, type PageRoute, pageAddress } from "../sharing/routes";
import { embedded } from "../state/modes";
import { keepPlace } from "./place";

/** Each page, given what follows its word in the address. */
const PAGES: Record<PageRoute, (rest: string) => JSX.Element> = {
  course: () => (
    <CoursePage>
      <ClassroomLinks />
    </CoursePage>
  ),
  lesson: (rest) => (
    <LessonPage
      name={/^[\w-]*/.exec(rest)?.[0] ?? ""}
      tools={(text, lesson, answers) => <ReadingTools text={text} lesson={lesson} answers={answers} offersAnswers />}
    />
  ),
  ...CLASSROOM_PAGES,
};

/** Shows the page that the address asks for, and follows the address. */
export function showPages(root: HTMLElement): void {
  function show(): void {
    const address = pageAddress();
    // The playground starts with its document.
    if (address) render(PAGES[address.route](address.rest), root);
    else location.reload();
  }
  embedded.value = isEmbedAddress();
  show();
  keepPlace();
  addEventListener("hashchange", () => {
    show();
    scrollTo(0, 0);
  });
  workOffline();
}

// The solver's remedies name the command line's flags. The page has a menu or a field for each.

const CONTROLS: [flag: RegExp, control: string][] = [
  [/`--columns (\w+)=HEADING`/g, "“$1” in a column's menu"],
  [/`(?:--columns (\w+)|(time|unit))=`/g, "“ignored” in the menu that shows “$1$2”"],
  [/`--columns (\w+)=([^`]+)`/g, "“$1” in the menu of the column `$2`"],
  [/`--support (\w+)`/g, "“$1” under Possible successors"],
  [/`--sets point`/g, "“None: frequencies” under Sets from the data"],
  [/`--sheet [^`]*`/g, "the menu Sheet"],
  [/, on the command line with `--const [^`]*`/g, " in its field under the model"],
  [/`?--initial`?/g, "the field Start in"],
];

export function withControls(remedy: string): string {
  return CONTROLS.reduce((text, [flag, control]) => text.replace(flag, control), remedy);
}

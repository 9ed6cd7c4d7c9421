import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import type { Syntax } from "rmdp";

// Colouring only: what a text means is for the readers in the worker to say.

/** A pattern that is tried where the last token ended, and the kind of token that it finds. */
type Rule = [pattern: RegExp, kind: string | null];

export const WORD = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
const QUOTED = String.raw`["“”](?:[^"“”\\]|\\.)*["“”]?`;

function rule(pattern: string, kind: string | null): Rule {
  return [new RegExp(pattern, "uy"), kind];
}

function words(list: string, kind: string, before = ""): Rule {
  return rule(String.raw`${before}(?:${list.replaceAll(" ", "|")})(?![\p{L}\p{N}_])`, kind);
}

const COMMON: Rule[] = [
  rule(QUOTED, "string"),
  rule(String.raw`(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?`, "number"),
  rule(WORD, null),
  rule("->|→|=>|<=|>=", "operator"),
];
const FIRST_ON_LINE = String.raw`(?<=^\s*)`;
const SLASH_COMMENT = rule("//.*", "comment");
const ANY_COMMENT = rule("(?:#|//).*", "comment");

const PRISM: Rule[] = [
  SLASH_COMMENT,
  rule(String.raw`(?<=^\s*\[\s*)${WORD}(?=\s*\])`, "labelName"),
  rule(String.raw`(?<=\b(?:module|formula)\s+)${WORD}`, "className"),
  words("mdp dtmc const formula label global module endmodule rewards endrewards init endinit", "keyword"),
  words("int double bool", "typeName"),
  words("true false", "number"),
];

const JSON_RULES = [rule(String.raw`"(?:[^"\\]|\\.)*"(?=\s*:)`, "keyword"), words("true false null", "number")];

const RULES: Record<Syntax, Rule[]> = {
  rmdp: [
    ANY_COMMENT,
    rule(String.raw`(?<=^\s*state\s+)(?:${WORD}|${QUOTED}|\d+)`, "className"),
    words("reward within where vertices anywhere", "keyword"),
    rule(String.raw`(?:weights|cost)(?=\s*\()`, "keyword"),
    rule(`${FIRST_ON_LINE}(?:${WORD}|${QUOTED})(?=[^#]*(?:->|→))`, "labelName"),
    words("rmdp chain const initial label rewards state", "keyword", FIRST_ON_LINE),
    rule(String.raw`(?<=\bwithin\s+)${WORD}`, "typeName"),
  ],
  prism: PRISM,
  properties: [
    words("[PRST](?:min|max){0,2} (?:min|max){1,2}(?=[=<>]) filter Fc Cdiscount LRA [FGUWXCI]", "keyword"),
    ...PRISM,
  ],
  json: JSON_RULES,
  jani: JSON_RULES,
  drn: [SLASH_COMMENT, rule(`@${WORD}`, "keyword"), words("state action", "keyword", FIRST_ON_LINE)],
  explicit: [ANY_COMMENT],
  csv: [],
  umb: [],
};

function language(syntax: Syntax): StreamLanguage<unknown> {
  const rules = [...RULES[syntax], ...COMMON];
  const line = ["rmdp", "explicit", "csv"].includes(syntax) ? "#" : "//";
  return StreamLanguage.define({
    token(stream) {
      if (stream.eatSpace()) return null;
      for (const [pattern, kind] of rules) {
        pattern.lastIndex = stream.pos;
        if (!pattern.test(stream.string)) continue;
        stream.pos = pattern.lastIndex;
        return kind;
      }
      stream.next();
      return null;
    },
    languageData: RULES[syntax] === JSON_RULES ? {} : { commentTokens: { line } },
  });
}

const highlighting = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.comment, class: "token-comment" },
    { tag: tags.keyword, class: "token-keyword" },
    { tag: tags.operator, class: "token-operator" },
    { tag: tags.className, class: "token-definition" },
    { tag: tags.labelName, class: "token-action" },
    { tag: tags.typeName, class: "token-kind" },
    { tag: tags.number, class: "token-number" },
    { tag: tags.string, class: "token-string" },
  ]),
);

export function colouring(syntax: Syntax | undefined): Extension {
  return syntax ? [language(syntax), highlighting] : [];
}

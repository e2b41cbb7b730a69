// Edits one entry of an object, in a `.colony`, JSON or YAML file.
import { endOffset, tokenize } from "../../grammar/lexer.js";
import { Comma } from "../../grammar/tokens.js";
import { isError } from "../diagnostics/problem.js";
import { dataFormatOf } from "../frontends/data-file.js";
import type { KeyPath } from "../ir/path.js";
import type { Rule } from "../ir/program.js";
import type { Entry, Value } from "../ir/value.js";
import { removeStatement, replaceText } from "../syntax/edit.js";
import type { Draft } from "./draft.js";
import { jsonText, valueText } from "./rule-text.js";
import { entryFor, insideSecret, isSameValue, withoutEntry } from "./values.js";

/** A YAML alias, for one, can make an edit of the text reach other keys. */
function keepsTheRest(edited: Draft, rule: Rule, key: KeyPath): Draft | undefined {
  const { rules, problems } = edited.compilation;
  const now = rules[rule.order]?.value;
  const path = key.slice(rule.key.length);
  const isSound = now && !problems.some(isError);
  return isSound && isSameValue(withoutEntry(now, path), withoutEntry(rule.value!, path)) ? edited : undefined;
}

/** The draft with a new value for the entry, unless that cannot be done to it alone. */
export function replaceEntry(draft: Draft, rule: Rule, key: KeyPath, value: Value): Draft | undefined {
  const { at } = insideSecret(entryFor(rule, key)!.value);
  const written = rule.key.length ? valueText(value) : jsonText(value);
  const edited = draft.edit(at.source.path, (text) => {
    // A YAML block's span ends with its line break, and an empty YAML value starts right after the colon.
    const end = at.start + text.slice(at.start, at.end).trimEnd().length;
    const gap = at.start === end && text[end - 1] === ":" ? " " : "";
    return replaceText(text, { start: at.start, end }, gap + written);
  });
  return keepsTheRest(edited, rule, key);
}

function withoutJsonEntry(text: string, rule: Rule, { at, value }: Entry): string {
  const { tokens } = tokenize(text, rule.at.start, rule.at.end);
  const after = tokens.find((token) => token.startOffset >= value.at.end)!;
  const before = tokens.findLast((token) => token.startOffset < at.start)!;
  const cut = (from: string, start: number, end: number): string => from.slice(0, start) + from.slice(end);
  if (after.tokenType === Comma) {
    const joined = cut(text, after.startOffset, endOffset(after));
    return removeStatement(joined, { start: at.start, end: value.at.end });
  }
  const shortened = removeStatement(text, { start: at.start, end: value.at.end });
  if (before.tokenType !== Comma) return shortened;
  // JSON allows no comma after the last entry.
  const isInline = /^ +$/.test(text.slice(endOffset(before), at.start)) && /^ *\}/.test(text.slice(value.at.end));
  return isInline ? cut(text, before.startOffset, value.at.end) : cut(shortened, before.startOffset, endOffset(before));
}

function withoutYamlEntry(text: string, { at, value }: Entry): string {
  const end = at.start + text.slice(at.start, Math.max(value.at.end, at.end + 1)).trimEnd().length;
  return removeStatement(text, { start: at.start, end });
}

/** The draft without the entry, unless that cannot be done to it alone. */
export function removeEntry(draft: Draft, rule: Rule, key: KeyPath): Draft | undefined {
  const entry = entryFor(rule, key)!;
  const { path } = entry.at.source;
  const isYaml = !rule.key.length && dataFormatOf(path) === "yaml";
  const edited = draft.edit(path, (text) =>
    isYaml ? withoutYamlEntry(text, entry) : withoutJsonEntry(text, rule, entry),
  );
  return edited.file(path).text === draft.file(path).text ? undefined : keepsTheRest(edited, rule, key);
}

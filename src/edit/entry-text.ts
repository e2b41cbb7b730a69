// Edits one entry of an object, in a `.colony`, JSON or YAML file.
import { isError } from "../diagnostics/problem.js";
import { dataFormatOf } from "../frontends/data-file.js";
import type { KeyPath } from "../ir/path.js";
import type { Rule } from "../ir/program.js";
import type { Entry, Value } from "../ir/value.js";
import { removeMember, removeStatement, replaceText, type Span } from "../syntax/edit.js";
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

function isYaml(rule: Rule): boolean {
  return !rule.key.length && dataFormatOf(rule.at.source.path) === "yaml";
}

/** A YAML value's own span leaves out the `|` of a block and takes in its last line break; an empty value has none. */
function yamlValueSpan(text: string, { at, value }: Entry): Span {
  const end = value.at.start + text.slice(value.at.start, value.at.end).trimEnd().length;
  const colon = text.indexOf(":", at.end) + 1;
  const isEmpty = end <= colon && value.kind === "literal" && value.value === null;
  const isBlock = /^[ \t]*[|>]/.test(text.slice(colon, end));
  return isEmpty ? { start: colon, end: colon } : { start: isBlock ? colon : value.at.start, end };
}

/** The draft with a new value for the entry, unless that cannot be done to it alone. */
export function replaceEntry(draft: Draft, rule: Rule, key: KeyPath, value: Value): Draft | undefined {
  const entry = entryFor(rule, key)!;
  const written = rule.key.length ? valueText(value) : jsonText(value);
  const edited = draft.edit(entry.at.source.path, (text) => {
    if (!isYaml(rule)) return replaceText(text, insideSecret(entry.value).at, written);
    const span = yamlValueSpan(text, entry);
    return replaceText(text, span, text[span.start - 1] === ":" ? ` ${written}` : written);
  });
  return keepsTheRest(edited, rule, key);
}

function withoutYamlEntry(text: string, entry: Entry): string {
  const { at } = entry;
  return removeStatement(text, { start: at.start, end: Math.max(at.end, yamlValueSpan(text, entry).end) });
}

/** The draft without the entry, unless that cannot be done to it alone. */
export function removeEntry(draft: Draft, rule: Rule, key: KeyPath): Draft | undefined {
  const entry = entryFor(rule, key)!;
  const { path } = entry.at.source;
  const edited = draft.edit(path, (text) =>
    isYaml(rule)
      ? withoutYamlEntry(text, entry)
      : removeMember(text, rule.at, { start: entry.at.start, end: entry.value.at.end }),
  );
  return edited.file(path).text === draft.file(path).text ? undefined : keepsTheRest(edited, rule, key);
}

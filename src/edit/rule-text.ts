// Writes new rules as `colony fmt` would leave them.
import type { Operator } from "../ir/file.js";
import { formatPath, formatSegment, type KeyPath, type Scope } from "../ir/path.js";
import type { Value } from "../ir/value.js";
import { propertyName, writeValue } from "../ir/write.js";

export interface NewRule {
  readonly scope: Scope;
  readonly key: KeyPath;
  readonly op: Operator;
  readonly value?: Value | undefined;
  readonly comment?: string | undefined;
}

const WIDTH = 100;

export function commentLines(comment: string | undefined, indent = ""): string {
  const lines = comment?.split(/\r\n?|[\n\u2028\u2029]/) ?? [];
  return lines.map((line) => `${indent}# ${line}`.trimEnd() + "\n").join("");
}

/** `column` is where the value starts. A list or object that does not fit there gets a line for each member. */
export function valueText(value: Value, column = -Infinity, indent = ""): string {
  if (value.kind === "call") {
    return `@${value.name}(${valueText(value.argument, column + value.name.length + 2, indent)})`;
  }
  if (value.kind === "literal" && Number.isInteger(value.value) && !Number.isSafeInteger(value.value)) {
    // Written out in digits, it would be an `unsafe_number`.
    return (value.value as number).toExponential();
  }
  if (value.kind !== "list" && value.kind !== "object") return writeValue(value, "exact");

  const members =
    value.kind === "list"
      ? value.items.map((item) => ({ label: "", value: item, comment: undefined }))
      : value.entries.map((entry) => ({ ...entry, label: `${propertyName(entry.key)}: ` }));
  const [open, close, padding] = value.kind === "list" ? ["[", "]", ""] : ["{", "}", " "];
  if (!members.length) return open + close;
  const line = open + padding + members.map((each) => each.label + valueText(each.value)).join(", ") + padding + close;
  if (column === -Infinity || (column + line.length < WIDTH && !members.some((each) => each.comment))) return line;
  const inner = `${indent}  `;
  const lines = members.map(({ label, value: member, comment }) => {
    return `${commentLines(comment, inner)}${inner}${label}${valueText(member, inner.length + label.length, inner)},\n`;
  });
  return `${open}\n${lines.join("")}${indent}${close}`;
}

/** A value as JSON, which is YAML too. */
export function jsonText(value: Value): string {
  if (value.kind === "list") return `[${value.items.map(jsonText).join(", ")}]`;
  if (value.kind !== "object" || !value.entries.length) return valueText(value);
  return `{ ${value.entries.map((entry) => `${JSON.stringify(entry.key)}: ${jsonText(entry.value)}`).join(", ")} }`;
}

export function ruleText({ scope, key, op, value, comment }: NewRule): string {
  const path = formatPath([...scope, ...key]);
  const start = `${path} ${op} `;
  return `${commentLines(comment)}${value ? start + valueText(value, start.length) : `@unset ${path}`};`;
}

export function nameList(names: readonly string[]): string {
  return names.map(formatSegment).join(", ");
}

export function extendsText(dimension: string, value: string, parents: readonly string[]): string {
  return `@extends ${formatPath([dimension, value])} = ${nameList(parents)};`;
}

export function valuesText(dimension: string, values: readonly string[]): string {
  return `@values ${formatSegment(dimension)} = ${nameList(values)};`;
}

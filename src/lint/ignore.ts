// `# colony-ignore TYPE, TYPE` silences findings in the statement or object entry below it.
import type { Compilation } from "../compile.js";
import type { Problem } from "../diagnostics/problem.js";
import { forEachValue } from "../ir/value.js";
import { lineStarts, locate, type Origin, type Source } from "../source/origin.js";

const MARK = "colony-ignore";
const DIRECTIVE = /^[ \t#]*colony-ignore:?[ \t]+(\w+(?:[ \t]*,[ \t]*\w+){0,99})/gm;

interface Silence {
  readonly start: number;
  readonly end: number;
}

/** The YAML reader keeps no comments, so they are read from the lines above the key. */
function yamlCommentAbove(at: Origin): string {
  const starts = lineStarts(at.source);
  const { line } = locate(at);
  const text = at.source.text!;
  let first = line - 1;
  while (first > 0 && /^\s*#/.test(text.slice(starts[first - 1], starts[first]))) first--;
  return text.slice(starts[first], starts[line - 1]);
}

export function ignoredBy({ expansion }: Compilation): (problem: Problem) => boolean {
  const silences = new Map<string, Silence[]>();
  const marked = new Map<Source, boolean>();
  const isMarked = (source: Source): boolean =>
    marked.get(source) ?? marked.set(source, source.text?.includes(MARK) ?? false).get(source)!;
  const note = (comment: string | undefined, { source, start }: Origin, end: number): void => {
    for (const [, types] of comment?.matchAll(DIRECTIVE) ?? []) {
      for (const type of types!.split(",")) {
        const name = `${type.trim()} ${source.path}`;
        if (!silences.get(name)?.push({ start, end })) silences.set(name, [{ start, end }]);
      }
    }
  };

  for (const { statements } of expansion.files) {
    for (const statement of statements) {
      if (!isMarked(statement.at.source)) continue;
      note(statement.comment, statement.at, statement.at.end);
      if (!("value" in statement) || !statement.value || statement.kind === "extends") continue;
      const isYaml = /\.ya?ml$/i.test(statement.at.source.path);
      forEachValue(statement.value, (value) => {
        for (const { comment, at, value: inner } of value.kind === "object" ? value.entries : []) {
          note(isYaml ? yamlCommentAbove(at) : comment, at, Math.max(at.end, inner.at.end));
        }
      });
    }
  }

  const covers = (type: string, at: Origin): boolean =>
    silences.get(`${type} ${at.source.path}`)?.some(({ start, end }) => start <= at.start && at.start < end) ?? false;
  return ({ code, at }) => !!at && (covers(code, at) || (code === "missing_default" && covers("unknown_key", at)));
}

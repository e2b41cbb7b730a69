// The plainest rules, which one pattern can show to be sound: no escape, placeholder, comment or nesting.
// It never gives a value. It only lets a load pass over such a rule where the scope is another context's.

export interface ScopeFilter {
  /** The number of dimensions. */
  readonly width: number;
  /** A `*` is `undefined`. */
  drops(scope: readonly (string | undefined)[]): boolean;
}

const MAX_WIDTH = 50;
const NAME = /(?!__proto__)[\w$-]+/.source;
const SCALAR = /(?:"[^"\\$\r\n]*"|true|false|null|-?(?:0|[1-9]\d{0,14})(?:\.\d{1,15})?)/.source;
const VALUE = `(?:${SCALAR}|\\[ *(?:${SCALAR}(?:, *${SCALAR}){0,99} *)?\\])`;

const patterns: RegExp[] = [];

function plainRule(width: number): RegExp {
  const scope = `(?:\\*|(${NAME}))\\.`.repeat(width);
  return new RegExp(`[ \\t\\r\\n]+${scope}${NAME}(?:\\.${NAME}){0,49} +[:|+-]?= *${VALUE};`, "y");
}

/** Where the plain rules that the filter drops end. `start` is in the white space between two statements. */
export function droppedRulesEnd(text: string, start: number, filter: ScopeFilter): number {
  if (filter.width > MAX_WIDTH) return start;
  const pattern = (patterns[filter.width] ??= plainRule(filter.width));
  let end = (pattern.lastIndex = start);
  for (let rule; (rule = pattern.exec(text)) && filter.drops(rule.slice(1));) end = pattern.lastIndex;
  return end;
}

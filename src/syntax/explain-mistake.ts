import { DIRECTIVES } from "../../grammar/patterns.js";
import type { Mistake } from "../../grammar/recovering-parser.js";
import * as t from "../../grammar/tokens.js";
import { error, type Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import type { Origin } from "../source/origin.js";
import { explainInvalid, needsQuotes, unquotedPath } from "./explain-invalid.js";
import { CLOSERS, isCloser, type TokenList } from "./token-list.js";

export interface Explanation {
  readonly problem: Problem;
  /** Where reading can go on: at this very token, at the next item of the brackets, or only at the next statement. */
  readonly next: "here" | "item" | "statement";
}

type Slip = (tokens: TokenList, mistake: Mistake) => Explanation | undefined;

const RULE_FORM = "a rule reads `scope.key = value;`";
const DIRECTIVE_FORMS: Readonly<Record<string, string>> = {
  "@dims": "@dims env, region;",
  "@include": '@include "./base.colony";',
  "@require": "@require database.host, api.key;",
  "@envDefaults": "@envDefaults env=dev, region=us;",
  "@unset": "@unset prod.debug.panel;",
  "@values": "@values env = dev, staging, prod;",
  "@extends": "@extends env.staging = prod;",
  "@exclude": "@exclude dev.eu;",
  "@assert": "@assert prod.debug == false;",
};
const EXPECTED: Readonly<Record<string, string>> = {
  value: "a value",
  assert: "a test such as `==` or `is`",
  Atom: "a name",
  Quoted: "a path in quotes",
  Operator: "an operator such as `=`",
  Equals: "`=`",
  Colon: "`:`",
  Semicolon: "`;`",
  CloseList: "`,` or `]`",
  CloseObject: "`,` or `}`",
  OpenCall: "`(`",
  CloseCall: "`)`",
};

function slip(message: string, at: Origin, hint?: string, replacement?: string): Explanation {
  const fix = replacement === undefined ? undefined : { at, text: replacement };
  return { problem: error("syntax_error", message, at, hint, { fix }), next: "item" };
}

/** Never the text of a word or string, which may be a secret. */
function describe(tokens: TokenList, index: number): string {
  const type = tokens.type(index);
  if (!type) return "the end of the file";
  if (type === t.Word) return "a word";
  if (type === t.Quoted) return "a string";
  return type === t.Heredoc ? "a heredoc" : `\`${tokens.image(index)}\``;
}

function formOf(tokens: TokenList, { statementStart }: Mistake): string | undefined {
  if (tokens.dialect === "json") return undefined;
  const form = DIRECTIVE_FORMS[tokens.type(statementStart)?.name ?? ""];
  return form ? `write it as in \`${form}\`` : RULE_FORM;
}

function followsValue({ expected }: Mistake): boolean {
  return expected === t.Semicolon.name || expected.startsWith("Close");
}

const unquotedText: Slip = (tokens, mistake) => {
  const { index, expected } = mistake;
  if (expected === t.Quoted.name && (tokens.type(index) === t.Word || /^[./~]/.test(tokens.image(index)))) {
    return { problem: needsQuotes("a file path", tokens.at(index), '`@include "./base.colony";`'), next: "statement" };
  }
  if (!followsValue(mistake) || tokens.type(index - 1) !== t.Word || tokens.gapBefore(index)) return undefined;
  const at = { ...tokens.at(index - 1), end: tokens.at(index).end };
  const type = tokens.type(index);
  if (type === t.Colon && tokens.gapBefore(index + 1).startsWith("//")) {
    // The rest of the line was read as a comment, and any brackets on it with it.
    const url = /^[^\s;,\]})]*/.exec(tokens.gapBefore(index + 1))![0];
    const whole = { ...at, end: at.end + url.length };
    const fix = { at: whole, text: JSON.stringify(tokens.source.text.slice(whole.start, whole.end)) };
    return { problem: { ...needsQuotes("a URL", whole, '`"https://example.com"`'), fix }, next: "statement" };
  }
  if (type === t.OpenObject && tokens.image(index - 1).endsWith("$")) {
    return { problem: needsQuotes("a placeholder", at, '`"${ENV:NAME}"`'), next: "item" };
  }
  if (type === t.Invalid && tokens.image(index).startsWith("/")) return { problem: unquotedPath(at), next: "item" };
  const isText = type === t.AtName || (type === t.Colon && !tokens.gapBefore(index + 1));
  return isText ? { problem: needsQuotes("this text", at, '`"localhost:5432"`'), next: "statement" } : undefined;
};

const quoteInsideString: Slip = (tokens, { index }) => {
  if (tokens.type(index - 1) !== t.Quoted || tokens.type(index) !== t.Word || tokens.gapBefore(index)) return undefined;
  const quote = tokens.image(index - 1)[0];
  const { end, source } = tokens.at(index - 1);
  const hint = `write \`\\${quote}\` for a quote inside a string, or close the string where it should end`;
  return { ...slip("text follows this closing quote", { source, start: end - 1, end }, hint), next: "statement" };
};

const invalidText: Slip = (tokens, { index }) => {
  if (tokens.type(index) !== t.Invalid) return undefined;
  const image = tokens.image(index);
  if (image.startsWith("/") && tokens.image(index - 1) === "*" && !tokens.gapBefore(index)) {
    const at = { ...tokens.at(index - 1), end: tokens.at(index).start + 1 };
    return slip("this `*/` closes no comment", at, "comments do not nest: the first `*/` ends one");
  }
  // Brackets inside it were not seen, so the depth is no longer known.
  return { problem: explainInvalid(image, tokens.at(index)), next: /[()[\]{}]/.test(image) ? "statement" : "item" };
};

const unknownDirective: Slip = (tokens, { index, statementStart }) => {
  if (tokens.dialect === "json") return undefined;
  const first = tokens.image(statementStart);
  if (index === statementStart + 1 && (DIRECTIVES as readonly string[]).includes(first)) {
    return slip("a directive starts with `@`", tokens.at(statementStart), `write \`@${first}\``, `@${first}`);
  }
  if (index !== statementStart || tokens.type(index) !== t.AtName) return undefined;
  const names = DIRECTIVES.map((name) => `@${name}`);
  if (names.includes(first)) {
    return slip(`\`${first}\` takes no parentheses`, tokens.at(index), `write it as in \`${DIRECTIVE_FORMS[first]}\``);
  }
  const meant = first === "@import" ? "@include" : first === "@dimensions" ? "@dims" : nearest(first, names);
  const hint = meant ? `did you mean \`${meant}\`?` : `the directives are ${names.join(", ")}`;
  return slip(`\`${first}\` is not a directive`, tokens.at(index), hint, meant);
};

const wrongOperator: Slip = (tokens, { index, expected }) => {
  const image = tokens.image(index);
  const at = tokens.at(index);
  if ((expected === t.Operator.name || expected === t.Equals.name) && (image === ":" || image === "==")) {
    return slip(`expected \`=\`, but found \`${image}\``, at, `write \`=\` in place of \`${image}\``, "=");
  }
  if (expected === t.Colon.name && image === "=") {
    return slip("expected `:`, but found `=`", at, "inside an object, write `key: value`", ":");
  }
  return expected === "assert" && image === "="
    ? slip("expected a test, but found `=`", at, "write `==` to compare", "==")
    : undefined;
};

const unclosedBracket: Slip = (tokens, { index, openers }) => {
  const opener = openers.at(-1);
  if (opener === undefined) return undefined;
  const next = tokens.type(index) === t.Semicolon ? index + 1 : index;
  if (next < tokens.length && !tokens.startsStatement(next)) return undefined;
  const closer = CLOSERS.get(tokens.type(opener)!)!.LABEL;
  const problem = error(
    "syntax_error",
    `this \`${tokens.image(opener)}\` is never closed`,
    tokens.at(opener),
    undefined,
    {
      related: [{ at: tokens.after(index - 1), label: `expected \`${closer}\` by here` }],
    },
  );
  return { problem: { ...problem, hint: `add \`${closer}\`` }, next: "statement" };
};

const missingSemicolon: Slip = (tokens, { index, expected }) => {
  if (expected !== t.Semicolon.name) return undefined;
  const startsAnother = tokens.isPath(index) || tokens.type(index) === t.AtName || tokens.isOperator(index + 1);
  const isWhole =
    index >= tokens.length ||
    tokens.startsStatement(index) ||
    t.isDirective(tokens.type(index)) ||
    (tokens.startsLine(index) && startsAnother);
  if (!isWhole) return undefined;
  return { ...slip("missing `;`", tokens.after(index - 1), "end the statement with `;`", ";"), next: "here" };
};

const missingComma: Slip = (tokens, { index, expected, statementStart }) => {
  const inList = expected === t.CloseList.name;
  const inObject = expected === t.CloseObject.name;
  const inNames =
    expected === t.Semicolon.name &&
    /^@(?:dims|require|envDefaults|values|extends)$/.test(tokens.image(statementStart));
  if ((inList || inObject) && tokens.type(index) === t.Semicolon) {
    return slip("expected `,`, but found `;`", tokens.at(index), "items are separated by `,`", ",");
  }
  const isWordAfterWord =
    tokens.type(index) === t.Word && /^[^\d"'.+-]/.test(tokens.image(index - 1)) && tokens.type(index - 1) === t.Word;
  const startsItem = inObject ? tokens.isAtom(index) && tokens.type(index + 1) === t.Colon : tokens.startsValue(index);
  if (
    !startsItem ||
    !(inObject || inNames || (inList && (!isWordAfterWord || /^(?:true|false|null)$/.test(tokens.image(index - 1)))))
  ) {
    return undefined;
  }
  const explanation = slip("missing `,`", tokens.after(index - 1), "separate the items with `,`", ",");
  return { ...explanation, next: inNames ? "statement" : "here" };
};

const textWithSpaces: Slip = (tokens, mistake) => {
  const { index, statementStart } = mistake;
  if (tokens.type(index - 1) !== t.Word || tokens.type(index) !== t.Word || tokens.startsLine(index)) return undefined;
  if (!followsValue(mistake) || t.isDirective(tokens.type(statementStart))) return undefined;
  const at = { ...tokens.at(index - 1), end: tokens.at(index).end };
  return { problem: needsQuotes("text with spaces", at, '`"two words"`'), next: "item" };
};

const missingValue: Slip = (tokens, { index, expected }) => {
  const type = tokens.type(index);
  const isEnd = !type || type === t.Semicolon || type === t.Comma || isCloser(type) || tokens.startsStatement(index);
  if (expected !== "value" || !isEnd) return undefined;
  const hint = /^[ \t]*#/.test(tokens.gapBefore(index))
    ? '`#` starts a comment; put text that holds one in quotes, as in `"#FF5500"`'
    : 'write a value; for none, use `null` or `""`';
  return slip(`missing value after \`${tokens.image(index - 1)}\``, tokens.at(index - 1), hint);
};

const strayMark: Slip = (tokens, { index, expected, statementStart }) => {
  const type = tokens.type(index);
  const isExtraComma = type === t.Comma && /^Close[LO]/.test(expected);
  const isExtraSemicolon = type === t.Semicolon && index === statementStart;
  return isExtraComma || isExtraSemicolon
    ? slip(`nothing stands before this \`${tokens.image(index)}\``, tokens.at(index), "remove it", "")
    : undefined;
};

function unexpected(tokens: TokenList, mistake: Mistake): Explanation {
  const { index, expected } = mistake;
  const atEnd = tokens.dialect === "json" ? (index ? "the end of the file" : "a value") : "a rule or a directive";
  const wantedItem = /^[,[{]$/.test(tokens.image(index - 1)) && /^Close[LO]/.test(expected);
  const item = expected === t.CloseList.name ? "a value or `]`" : "a key or `}`";
  const wanted = wantedItem ? item : (EXPECTED[expected] ?? atEnd);
  // What is lacking at the end of a line is reported on that line.
  const isUnfinished = index > mistake.statementStart && !mistake.openers.length && tokens.startsLine(index);
  const at = isUnfinished && expected !== "EOF" ? tokens.after(index - 1) : tokens.at(index);
  const hint = expected === t.OpenCall.name ? 'a call reads `@int("5")`; other text needs quotes' : undefined;
  const form = mistake.openers.length ? undefined : formOf(tokens, mistake);
  const explanation = slip(`expected ${wanted}, but found ${describe(tokens, index)}`, at, hint ?? form);
  // A key in a list, or the wrong closer, means that the brackets are not what they seem.
  const isLost = tokens.type(index) === t.Colon || isCloser(tokens.type(index));
  return isLost ? { ...explanation, next: "statement" } : explanation;
}

/** The most specific first. */
const SLIPS = [
  unquotedText,
  quoteInsideString,
  invalidText,
  unknownDirective,
  wrongOperator,
  unclosedBracket,
  missingSemicolon,
  missingComma,
  textWithSpaces,
  missingValue,
  strayMark,
];

export function explainMistake(tokens: TokenList, mistake: Mistake): Explanation {
  for (const recognise of SLIPS) {
    const explanation = recognise(tokens, mistake);
    if (explanation) return explanation;
  }
  return unexpected(tokens, mistake);
}

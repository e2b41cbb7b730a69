import type { CstNode, IToken } from "chevrotain";
import type { Tokens } from "../../grammar/lexer.js";
import { ColonyParser } from "../../grammar/parser.js";
import { error, type Problem } from "../diagnostics/problem.js";
import { Comments } from "./comments.js";
import type { Lowering, LowerText } from "./lower-value.js";
import { MistakeRecovery } from "./recovery.js";
import { originOf, TokenList, type Dialect, type TextSource } from "./token-list.js";

export interface Tree {
  readonly root: CstNode;
  /** Its `problems` start empty. */
  readonly lowering: Lowering;
  readonly recovery: MistakeRecovery;
}

let parser: ColonyParser | undefined;

/** Parses tokens. The mistakes that it recovers from go to `problems`. */
export function readTree(
  source: TextSource,
  { tokens, comments }: Tokens,
  dialect: Dialect,
  lowerText: LowerText,
  problems: Problem[],
): Tree {
  const grammar = (parser ??= new ColonyParser());
  const recovery = new MistakeRecovery(new TokenList(source, tokens, dialect), problems);
  const root = grammar.run(tokens, recovery, () => (dialect === "json" ? grammar.document() : grammar.file()));
  const lowering = { source, dialect, comments: new Comments(source.text, comments), problems: [], lowerText };
  return { root, lowering, recovery };
}

/** One problem for each conflict, at its first marker. */
export function conflictProblems(source: TextSource, markers: readonly IToken[]): Problem[] {
  const opensConflict = (marker: IToken, index: number): boolean =>
    index === 0 || marker.image.startsWith("<") || markers[index - 1]!.image.startsWith(">");
  const hint = "keep the lines that you want, and delete the `<<<<<<<`, `=======` and `>>>>>>>` lines";
  return markers
    .filter(opensConflict)
    .map((marker) => error("syntax_error", "this file holds a merge conflict", originOf(source, marker), hint));
}

export function inSourceOrder(problems: Problem[]): Problem[] {
  return problems.sort((a, b) => a.at!.start - b.at!.start);
}

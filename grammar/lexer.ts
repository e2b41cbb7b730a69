import { Lexer, type IToken } from "chevrotain";
import { Heredoc, Semicolon, TOKENS, Word } from "./tokens.js";

export interface Tokens {
  readonly tokens: IToken[];
  readonly comments: readonly IToken[];
  /** Merge-conflict markers, which the parser does not see. */
  readonly conflicts: readonly IToken[];
}

// In characters. Few enough that a batch dies young, where collecting it costs nothing.
const FIRST_WINDOW = 16 * 1024;

export function createLexer(validate = false): Lexer {
  return new Lexer(TOKENS, { positionTracking: "onlyOffset", ensureOptimizations: true, skipValidations: !validate });
}

let lexer: Lexer | undefined;

export function endOffset(token: IToken): number {
  return token.startOffset + token.image.length;
}

/** The tokens of a part of `text`, with offsets into the whole. */
export function tokenize(text: string, start = 0, end = text.length): Tokens {
  const { tokens, groups } = (lexer ??= createLexer()).tokenize(text.slice(start, end));
  const { comments = [], conflicts = [] } = groups;
  if (start) for (const list of [tokens, comments, conflicts]) for (const token of list) token.startOffset += start;
  return { tokens, comments, conflicts };
}

/** The index of the last token that surely starts a rule, or 0. What comes before it does not depend on what follows. */
function lastRuleStart(tokens: readonly IToken[]): number {
  for (let index = tokens.length - 2; index > 0; index--) {
    const before = tokens[index - 1]!.tokenType;
    const { tokenType, image } = tokens[index]!;
    if ((before === Semicolon || before === Heredoc) && tokenType === Word && image.includes(".")) return index;
  }
  return 0;
}

/** The tokens of `text`, a few whole statements at a time, so that a big file is never held as tokens all at once. */
export function* tokenizeInBatches(text: string): Generator<Tokens> {
  for (let start = 0, size = FIRST_WINDOW; ;) {
    const batch = tokenize(text, start, start + size);
    if (start + size >= text.length) return yield batch;
    const count = lastRuleStart(batch.tokens);
    if (!count) {
      size *= 4;
      continue;
    }
    batch.tokens.length = count;
    start = endOffset(batch.tokens[count - 1]!);
    size = FIRST_WINDOW;
    const inBatch = (token: IToken): boolean => token.startOffset < start;
    yield {
      tokens: batch.tokens,
      comments: batch.comments.filter(inBatch),
      conflicts: batch.conflicts.filter(inBatch),
    };
  }
}

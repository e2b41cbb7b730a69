import { EOF, isRecognitionException, type IToken, type TokenType } from "chevrotain";
import { LeanParser } from "./lean-parser.js";
import { firstTokenLookahead } from "./lookahead.js";

/** A token that the grammar cannot take. Every number is an index into the tokens. */
export interface Mistake {
  readonly index: number;
  readonly statementStart: number;
  /** The brackets that are open there, outermost first. */
  readonly openers: readonly number[];
  /** The name of a token type, or of the rule none of whose alternatives fit; or `TOO_DEEP`. */
  readonly expected: string;
}

/** Where to go on: at an item of the list or object that is open at `depth`, or at a statement if `depth` is 0. */
export interface Resumption {
  readonly index: number;
  readonly depth: number;
}

export interface Recovery {
  readonly maxDepth: number;
  recover(mistake: Mistake): Resumption;
}

export const TOO_DEEP = "too deep";

/**
 * Error recovery at statements and at the items of lists and objects. Chevrotain's own guesses single tokens,
 * which reports one mistake several times and searches the rest of the file for each.
 * A rule that fails is left out of the tree, so every node that is there has all its children.
 */
export class RecoveringParser extends LeanParser {
  private recovery: Recovery | undefined;
  private statementStart = 0;
  private openers: number[] = [];
  private resumption: Resumption | undefined;

  constructor(tokens: TokenType[], validate: boolean) {
    super(tokens, {
      maxLookahead: 1,
      skipValidations: !validate,
      // Chevrotain's own is what proves that one token is enough.
      ...(!validate && { lookaheadStrategy: firstTokenLookahead }),
      errorMessageProvider: {
        buildMismatchTokenMessage: ({ expected }) => expected.name,
        buildNoViableAltMessage: ({ ruleName }) => ruleName,
        buildEarlyExitMessage: () => "Atom",
        buildNotAllInputParsedMessage: () => "EOF",
      },
    });
  }

  /** Runs a top rule over `tokens`, and keeps nothing of them. */
  run<Node>(tokens: IToken[], recovery: Recovery, rule: () => Node): Node {
    // Chevrotain's own end marker has another shape than a lexed token, and meeting it throws away optimised code.
    const end = { image: "", startOffset: -1, tokenTypeIdx: EOF.tokenTypeIdx!, tokenType: EOF };
    this.input = tokens.concat(end);
    this.recovery = recovery;
    this.statementStart = 0;
    this.openers = [];
    this.resumption = undefined;
    try {
      return rule();
    } finally {
      this.input = [];
      this.recovery = undefined;
    }
  }

  protected startStatement(): void {
    this.statementStart = this.currIdx + 1;
  }

  /** Takes an opening bracket. The depth is checked here, before the rule recurses. */
  protected open(opener: TokenType): void {
    this.CONSUME(opener);
    if (this.RECORDING_PHASE || this.openers.push(this.currIdx) <= this.recovery!.maxDepth) return;
    this.resumption = this.report(this.currIdx, TOO_DEEP);
    throw new RangeError(TOO_DEEP);
  }

  protected closed(): void {
    this.openers.pop();
  }

  /** Runs `items`, and runs it again from wherever recovery says after each mistake at this depth. */
  protected recovering(items: () => void): void {
    const depth = this.openers.length;
    for (;;) {
      try {
        return items();
      } catch (caught) {
        if (!this.resumption && !isRecognitionException(caught as Error)) throw caught;
        this.resumption ??= this.report(this.currIdx + 1, (caught as Error).message);
        if (this.resumption.depth !== depth) throw caught;
        this.currIdx = this.resumption.index - 1;
        this.openers.length = depth;
        this.resumption = undefined;
        this.errors = [];
      }
    }
  }

  private report(index: number, expected: string): Resumption {
    return this.recovery!.recover({ index, expected, statementStart: this.statementStart, openers: this.openers });
  }
}

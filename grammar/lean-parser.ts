import {
  CstParser,
  type ConsumeMethodOpts,
  type CstElement,
  type CstNode,
  type IToken,
  type TokenType,
} from "chevrotain";

interface DefinedRule {
  readonly ruleName: string;
  readonly originalGrammarAction: () => void;
}

/**
 * Chevrotain's parser, with its two busiest steps written out flat. Each is a chain of six calls there, for features that
 * Colony does not use, and a file is mostly parsed before the engine has optimised those away.
 * The members here are Chevrotain's own, which its types leave out.
 */
export class LeanParser extends CstParser {
  /** The index of the last token taken. */
  declare protected currIdx: number;
  declare private tokVector: IToken[];
  /** The nodes that are being built. */
  declare private CST_STACK: CstNode[];
  declare private currRuleShortName: number;
  declare private fullRuleNameToShort: Record<string, number>;
  declare private consumeInternalError: (type: TokenType, token: IToken, options?: ConsumeMethodOpts) => never;

  protected consumeInternal(type: TokenType, _occurrence: number, options?: ConsumeMethodOpts): IToken {
    const token = this.tokVector[this.currIdx + 1]!;
    if (token.tokenType !== type && !type.categoryMatchesMap![token.tokenTypeIdx]) {
      this.consumeInternalError(type, token, options);
    }
    this.currIdx++;
    this.addChild(options?.LABEL ?? type.name, token);
    return token;
  }

  /** It takes no arguments and no label. */
  protected subruleInternal({ ruleName, originalGrammarAction }: DefinedRule): CstNode {
    // Chevrotain's `Object.create(null)` would make a slow and large hash table for every node.
    const node = { name: ruleName, children: {} };
    const outer = this.currRuleShortName;
    this.currRuleShortName = this.fullRuleNameToShort[ruleName]!;
    this.CST_STACK.push(node);
    try {
      originalGrammarAction();
    } finally {
      this.CST_STACK.pop();
      this.currRuleShortName = outer;
    }
    this.addChild(ruleName, node);
    return node;
  }

  private addChild(label: string, child: CstElement): void {
    const { children } = this.CST_STACK[this.CST_STACK.length - 1]!;
    const siblings = children[label];
    if (siblings) siblings.push(child);
    else children[label] = [child];
  }
}

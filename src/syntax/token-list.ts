import type { IToken, TokenType } from "chevrotain";
import { endOffset } from "../../grammar/lexer.js";
import * as t from "../../grammar/tokens.js";
import type { Origin, Source } from "../source/origin.js";

export type TextSource = Source & { readonly text: string };

/** `colony` is a file of statements, and `json` a file of one JSON5 value. */
export type Dialect = "colony" | "json";

export const CLOSERS: ReadonlyMap<TokenType, TokenType> = new Map([
  [t.OpenList, t.CloseList],
  [t.OpenObject, t.CloseObject],
  [t.OpenCall, t.CloseCall],
]);

export function originOf(source: Source, first: IToken, last = first): Origin {
  return { source, start: first.startOffset, end: endOffset(last) };
}

export function isCloser(type: TokenType | undefined): boolean {
  return type === t.CloseList || type === t.CloseObject || type === t.CloseCall;
}

/** Questions about the tokens around a mistake, by index. */
export class TokenList {
  readonly length: number;

  constructor(
    readonly source: TextSource,
    private readonly tokens: readonly IToken[],
    readonly dialect: Dialect,
  ) {
    this.length = tokens.length;
  }

  type(index: number): TokenType | undefined {
    return this.tokens[index]?.tokenType;
  }

  image(index: number): string {
    return this.tokens[index]?.image ?? "";
  }

  /** Past the last token, this is the point just after it. */
  at(index: number): Origin {
    const token = this.tokens[index];
    return token ? originOf(this.source, token) : this.after(this.length - 1);
  }

  after(index: number): Origin {
    const token = this.tokens[index];
    const end = token ? endOffset(token) : 0;
    return { source: this.source, start: end, end };
  }

  /** The white space and comments before a token. */
  gapBefore(index: number): string {
    return this.source.text.slice(this.after(index - 1).end, this.tokens[index]?.startOffset);
  }

  /** The end of the tokens counts as a new line. */
  startsLine(index: number): boolean {
    return index === 0 || index >= this.length || /[\r\n]/.test(this.gapBefore(index));
  }

  isAtom(index: number): boolean {
    return this.type(index) === t.Word || this.type(index) === t.Quoted;
  }

  isOperator(index: number): boolean {
    return this.type(index) === t.Equals || this.type(index) === t.Compound;
  }

  startsValue(index: number): boolean {
    const type = this.type(index);
    return this.isAtom(index) || type === t.OpenList || type === t.OpenObject || type === t.AtName;
  }

  isPath(index: number): boolean {
    const image = this.image(index);
    return this.type(index) === t.Word && /^(?:\*\.|[^.]+\.[^.])/.test(image) && !/^[+-]?\d+\.[\deE+-]+$/.test(image);
  }

  /** Whether this can be no value or key, but can be the start of a statement, if perhaps a faulty one. */
  resemblesStatement(index: number): boolean {
    if (this.dialect === "json") return false;
    if (this.isPath(index) || t.isDirective(this.type(index))) return true;
    const isDirectiveName = Object.hasOwn(t.Directives, this.image(index).replace(/^@/, ""));
    if (this.type(index) === t.AtName) return isDirectiveName || this.type(index + 1) !== t.OpenCall;
    return isDirectiveName && this.isAtom(index + 1);
  }

  /** Whether a statement most likely starts here, whatever came before. */
  startsStatement(index: number): boolean {
    if (this.dialect === "json") return false;
    if (t.isDirective(this.type(index))) return this.startsLine(index) || this.type(index - 1) === t.Semicolon;
    return this.isPath(index) && this.isOperator(index + 1);
  }
}

import type { IToken } from "chevrotain";
import { endOffset } from "../../grammar/lexer.js";

function withoutMarks(comment: string): string {
  if (!comment.startsWith("/*")) return comment.replace(/^(?:#+|\/\/+) ?/, "").trimEnd();
  const lines = comment.slice(2, -2).split(/\r\n?|\n/);
  return lines
    .map((line) => line.trim().replace(/^\*+ ?/, ""))
    .join("\n")
    .trim();
}

/** Finds the comments that describe a statement or a key. */
export class Comments {
  private readonly byEnd: ReadonlyMap<number, IToken>;

  constructor(
    private readonly text: string,
    comments: readonly IToken[],
  ) {
    this.byEnd = new Map(comments.map((comment) => [endOffset(comment), comment]));
  }

  /** The comments on the lines directly above `offset`, where each has its lines to itself. */
  above(offset: number): string | undefined {
    if (!this.byEnd.size) return undefined;
    const found: string[] = [];
    for (let lineBreak = this.lineBreakBefore(offset); lineBreak !== undefined;) {
      const comment = this.byEnd.get(lineBreak) ?? this.byEnd.get(this.skipSpacesBack(lineBreak));
      if (!comment) break;
      lineBreak = this.lineBreakBefore(comment.startOffset);
      const isFirstOnLine = lineBreak !== undefined || this.skipSpacesBack(comment.startOffset) === 0;
      if (isFirstOnLine) found.push(withoutMarks(comment.image));
    }
    return found.reverse().join("\n").trim() || undefined;
  }

  private skipSpacesBack(offset: number): number {
    while (offset > 0 && /[^\S\r\n\u2028\u2029]/.test(this.text[offset - 1]!)) offset--;
    return offset;
  }

  /** Where the line above ends, if only spaces stand before `offset` on its own line. */
  private lineBreakBefore(offset: number): number | undefined {
    const start = this.skipSpacesBack(offset);
    if (this.text[start - 1] === "\n") return this.text[start - 2] === "\r" ? start - 2 : start - 1;
    return /[\r\u2028\u2029]/.test(this.text.charAt(start - 1)) ? start - 1 : undefined;
  }
}

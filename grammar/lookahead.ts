// One token decides every choice in the grammar. Chevrotain's own analysis, which can look further, costs 4 ms at each start.
import { Alternation, NonTerminal, Option, Repetition, RepetitionMandatoryWithSeparator, Terminal } from "chevrotain";
import type { ILookaheadStrategy, IProduction, IToken } from "chevrotain";

interface Parser {
  LA_FAST(distance: number): IToken;
}

type Parent = IProduction & { readonly definition: IProduction[]; readonly idx?: number };

const KINDS: Readonly<Record<string, unknown>> = { Option, Repetition, RepetitionMandatoryWithSeparator };

/** The indexes of the token types that a production can start with. */
function firstTokens(production: IProduction): number[] {
  if (production instanceof Terminal) {
    return [production.terminalType.tokenTypeIdx!, ...production.terminalType.categoryMatches!];
  }
  if (production instanceof Alternation) return production.definition.flatMap(firstTokens);
  const [first] = (production as Parent).definition;
  if (first instanceof Option || first instanceof Repetition) throw new Error("a choice starts with an optional part");
  return firstTokens(first!);
}

function find(within: Parent, kind: unknown, occurrence: number): Parent | undefined {
  if (within.constructor === kind && within.idx === occurrence) return within;
  if (within instanceof Terminal || within instanceof NonTerminal) return undefined;
  return within.definition.map((inner) => find(inner as Parent, kind, occurrence)).find(Boolean);
}

/** For each token type, the first of the productions that can start with it. */
function choiceTable(productions: readonly IProduction[]): (number | undefined)[] {
  const table: (number | undefined)[] = [];
  productions.forEach((production, index) => firstTokens(production).forEach((type) => (table[type] ??= index)));
  return table;
}

export const firstTokenLookahead: ILookaheadStrategy = {
  validate: () => [],
  buildLookaheadForAlternation({ rule, prodOccurrence }) {
    const table = choiceTable(find(rule, Alternation, prodOccurrence)!.definition);
    return function (this: Parser) {
      return table[this.LA_FAST(1).tokenTypeIdx];
    };
  },
  buildLookaheadForOptional({ rule, prodType, prodOccurrence }) {
    const table = choiceTable([find(rule, KINDS[prodType], prodOccurrence)!]);
    return function (this: Parser) {
      return table[this.LA_FAST(1).tokenTypeIdx] === 0;
    };
  },
};

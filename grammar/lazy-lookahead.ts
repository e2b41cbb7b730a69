import { LLkLookaheadStrategy, type BaseParser, type IOrAlt } from "chevrotain";

type Alternation = Parameters<LLkLookaheadStrategy["buildLookaheadForAlternation"]>[0];
type Optional = Parameters<LLkLookaheadStrategy["buildLookaheadForOptional"]>[0];

/** Works out each choice when it is first met. Most files use a small part of the grammar, and start-up time counts. */
export class LazyLookahead extends LLkLookaheadStrategy {
  override buildLookaheadForAlternation(options: Alternation): (alts?: IOrAlt<unknown>[]) => number | undefined {
    const build = (): ReturnType<LazyLookahead["buildLookaheadForAlternation"]> =>
      super.buildLookaheadForAlternation(options);
    let choose: ReturnType<typeof build> | undefined;
    return function (this: BaseParser, alts) {
      return (choose ??= build()).call(this, alts);
    };
  }

  override buildLookaheadForOptional(options: Optional): () => boolean {
    const build = (): (() => boolean) => super.buildLookaheadForOptional(options);
    let enter: (() => boolean) | undefined;
    return function (this: BaseParser) {
      return (enter ??= build()).call(this);
    };
  }
}

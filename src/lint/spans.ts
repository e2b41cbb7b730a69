import type { Origin } from "../source/origin.js";

/** Things that have a place and do not overlap, to be found by offset. */
export class Spans<Item extends { readonly at: Origin }> {
  private readonly byFile = new Map<string, Item[]>();

  constructor(items: Iterable<Item>) {
    for (const item of items) {
      const { path } = item.at.source;
      if (!this.byFile.get(path)?.push(item)) this.byFile.set(path, [item]);
    }
    for (const inFile of this.byFile.values()) inFile.sort((a, b) => a.at.start - b.at.start);
  }

  /** The items that share text with `at`, and their neighbours on each side. */
  around({ source, start, end }: Origin): { before?: Item; within: Item[]; after?: Item } {
    const items = this.byFile.get(source.path) ?? [];
    let first = 0;
    for (let high = items.length; first < high;) {
      const middle = (first + high) >> 1;
      if (items[middle]!.at.end <= start) first = middle + 1;
      else high = middle;
    }
    let next = first;
    while (next < items.length && items[next]!.at.start < Math.max(end, start + 1)) next++;
    return { before: items[first - 1], within: items.slice(first, next), after: items[next] };
  }
}

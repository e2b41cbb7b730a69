// No one mistypes a name this long, and comparing two of them would be slow.
const MAX_NAME = 200;
// In pairs of characters: about a fifth of a second.
const MAX_COMPARED = 10_000_000;

/** The edits between two names, a swap of neighbours counting as one. */
export function editDistance(a: string, b: string): number {
  let before: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replace = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, replace, swapped ? before[j - 2]! + 1 : Infinity);
    }
    [before, previous] = [previous, row];
  }
  return previous[b.length]!;
}

/** The same for names that differ only in letter case, or are the usual short and long form of an environment. */
export function twinKey(name: string): string {
  const lower = name.toLowerCase();
  return lower === "production" ? "prod" : lower === "development" ? "dev" : lower === "staging" ? "stage" : lower;
}

/** The candidate that `name` most likely stands for, if one is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME) return undefined;
  const wanted = twinKey(name);
  let best: string | undefined;
  let bound = Math.min(3, Math.max(1, Math.floor(name.length / 3))) + 1;
  for (const candidate of candidates) {
    if (candidate === name) continue;
    if (twinKey(candidate) === wanted) return candidate;
    if (Math.abs(candidate.length - name.length) >= bound) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bound && distance < name.length) [best, bound] = [candidate, distance];
  }
  return best;
}

/** `nearest` for a pass that may meet thousands of faults among thousands of names. In time it stops suggesting. */
export function sparingNearest(): typeof nearest {
  let left = MAX_COMPARED;
  function* affordable(name: string, candidates: Iterable<string>): Generator<string> {
    for (const candidate of candidates) {
      if ((left -= (name.length + 4) ** 2) < 0) return;
      yield candidate;
    }
  }
  return (name, candidates) => nearest(name, affordable(name, candidates));
}

export function didYouMean(name: string, candidates: Iterable<string>, find = nearest): string | undefined {
  const found = find(name, candidates);
  return found === undefined ? undefined : `did you mean \`${found}\`?`;
}

/** `a, b, c`, cut short where the list is long. */
export function listed(names: readonly string[], most = 12): string {
  return names.slice(0, most).join(", ") + (names.length > most ? `, … (${names.length} in all)` : "");
}

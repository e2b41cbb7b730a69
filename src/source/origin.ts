export interface Source {
  /** Absolute for a file; a name such as `COLONY_OVERRIDE` for anything else. */
  readonly path: string;
  /** Decoded, with no byte-order mark and with its own line ends. A compiled module carries none. */
  readonly text?: string;
}

export interface Position {
  readonly line: number;
  readonly col: number;
}

/** Where something was written: UTF-16 offsets into the text, the end exclusive. */
export interface Origin {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  /** Stands in for the offsets where the source has no text. */
  readonly position?: Position;
}

const lineTables = new WeakMap<Source, number[]>();

/** The offset of each line. Built on first use, since most loads never ask for a position. */
export function lineStarts(source: Source): readonly number[] {
  let starts = lineTables.get(source);
  if (!starts) {
    starts = [0];
    const lineEnd = /\r\n?|\n/g;
    while (lineEnd.test(source.text ?? "")) starts.push(lineEnd.lastIndex);
    lineTables.set(source, starts);
  }
  return starts;
}

/** The line and column where an origin starts, both counted from 1. */
export function locate(at: Origin): Position {
  if (at.position) return at.position;
  const starts = lineStarts(at.source);
  let low = 0;
  for (let high = starts.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle]! <= at.start) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, col: at.start - starts[low]! + 1 };
}

/** The origin of something that was not written in a file. */
export function namedOrigin(name: string): Origin {
  return { source: { path: name }, start: 0, end: 0 };
}

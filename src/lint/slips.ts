// Tells a mistyped name from a different one. A suggestion after an error may guess; an alarm needs more.
import { wordsOf } from "../data/words.js";
import { editDistance } from "../diagnostics/suggest.js";

/** How two names differ: in case or separators only, or by one letter. */
type Slip = "style" | "swap" | "length" | "letter";

const MAX_NAME = 64;
/** Words that are one letter apart, and both meant. */
const DISTINCT = new Set(
  `host post port sort cost http https smtp smtps snmp ldap ldaps amqp amqps grpc grpcs read ready head lead load mode node code
  date rate data test text next west rest best east last fast list file files size site side time type live line link lint
  lock block clock cert path patch batch match watch auth oauth state stage store score scope from form`.split(/\s+/),
);

/** The same for names that differ only in case or separators. `1-1` and `11` stay apart. */
function plain(name: string): string {
  return name.toLowerCase().replace(/(?<!\d)[-_ ]|[-_ ](?!\d)/g, "");
}

function digitsOf(name: string): string {
  return name.match(/\d+/g)?.join() ?? "";
}

/** `shortest` is the least length of a word in which one letter is taken for a slip. */
export function slipBetween(a: string, b: string, shortest = 4): Slip | undefined {
  if (plain(a) === plain(b)) return "style";
  if (digitsOf(a) !== digitsOf(b) || editDistance(plain(a), plain(b)) !== 1) return undefined;
  const [inA, inB] = [wordsOf(a), wordsOf(b)];
  const at = inA.findIndex((word, index) => word !== inB[index]);
  const [x = "", y = ""] = [inA[at], inB[at]];
  if (inA.length !== inB.length || Math.max(x.length, y.length) < shortest) return undefined;
  if (DISTINCT.has(x) && DISTINCT.has(y)) return undefined;
  if (x.length !== y.length) return "length";
  if ([...x].sort().join() === [...y].sort().join()) return "swap";
  return x.length < 4 ? undefined : "letter";
}

/** Names one slip apart share one of these. Digits are never left out, so a numbered series shares none. */
function signatures(name: string): Set<string> {
  const text = plain(name);
  const found = new Set([text]);
  for (let index = 0; index < text.length && text.length <= MAX_NAME; index++) {
    if (!/\d/.test(text[index]!)) found.add(text.slice(0, index) + text.slice(index + 1));
  }
  return found;
}

/** Gives the few names that may be one slip from a name, without a look at the others. */
export function neighbourhood(names: Iterable<string>): (name: string) => string[] {
  const index = new Map<string, string[]>();
  for (const name of names) {
    for (const signature of signatures(name)) if (!index.get(signature)?.push(name)) index.set(signature, [name]);
  }
  return (name) => {
    const near = new Set([...signatures(name)].flatMap((signature) => index.get(signature) ?? []));
    near.delete(name);
    return [...near];
  };
}

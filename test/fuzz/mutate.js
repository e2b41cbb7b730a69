// Seeded changes to text: blind ones that break the syntax, and swaps of like for like that get past the parser.

/** `below(n)` gives a whole number under `n`; the same seed gives the same run. */
export function randomFrom(seed) {
  let state = seed >>> 0;
  const below = (limit) => {
    state = (state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) % limit;
  };
  return { below, pick: (items) => items[below(items.length)] };
}

const MARKS = [
  ...";,.:=*\"'\\{}[]()#@$&!|<>?-+/ \t\n\r\0\u00a0\u2028\ufeff\u201cé😀",
  ...["\ud800", "\r\n", "${", "$${", ":-", ":?", "/*", "*/", "//", "<<<A\n", "\nA\n", "\\u{", "\\x", "---\n", "<<: "],
  ...["&a ", "*a", "!!", "!secret ", "<<<<<<< a\n", "${self.", "${ctx.env}", "${ENV:A}", "../", "**/", "{a,b}"],
];
const NAMES =
  'a b db l env prod dev staging eu region 0 1 * "" "a.b" __proto__ constructor toString length then get password';
const VALUES = [
  ...["null", "true", "-0", "1e308", "1e-400", '""', "[]", "{}", "[[], {}]", "{ a: { b: [1] } }", '{ "": 1, 0: 2 }'],
  ...['"${self.a}"', '"${self.db}"', '"x${self.l.0}"', '"${ENV:A:-${ctx.env}}"', '"${ENV:NONE:?}"', '"${S:x#y}"'],
  ...['@int("${ENV:A}")', '@json("[{\\"a\\":1}]")', '@list("a,b")', "@secret({ a: [1] })", "@add10(1)", "@bool(null)"],
];
const STATEMENTS = [
  ...["@unset *.a;", "@require a.b, l.0;", "@assert *.a == 1;", "@assert prod.l contains 1;", "@exclude dev;"],
  ...["@values env = dev, prod;", "@extends env.prod = dev;", '@envDefaults env="${ENV:A}";', '@include "./*";'],
];

/** Each is a pattern, and what may stand in the place of a match. */
const SWAPS = [
  [/[\w-]+/g, NAMES.split(" ")],
  [/(?<=[=:,[(] ?)(?:"[^"\n]*"|\d+|\[[^[\]]*\]|\{[^{}]*\})/g, VALUES],
  [/(?<= )[:|+-]?=(?= )/g, ["=", ":=", "|=", "+=", "-="]],
  [/(?<=;)$/gm, STATEMENTS],
];

function swap(text, { pick }) {
  const [pattern, choices] = pick(SWAPS);
  const found = [...text.matchAll(pattern)];
  if (!found.length) return text;
  const { 0: old, index } = pick(found);
  return text.slice(0, index) + pick(choices) + text.slice(index + old.length);
}

function addLine(text, { below, pick }, donor) {
  const lines = text.split("\n");
  lines.splice(below(lines.length + 1), 0, pick(pick([lines, donor.split("\n")])));
  return lines.join("\n");
}

function splice(text, { below, pick }, donor) {
  const start = below(text.length + 1);
  const end = start + below(pick([1, 2, 4, 20]));
  const from = below(donor.length + 1);
  const put = pick([
    () => "",
    () => pick(MARKS),
    () => pick(MARKS),
    () => donor.slice(from, from + below(40)),
    () => text.slice(start, end).repeat(pick([2, 3, 199, 201])),
  ])();
  return text.slice(0, start) + put + (below(30) ? text.slice(end) : "");
}

/** One to four changes. `donor` is another case's text, to borrow from. */
export function mutate(text, random, donor) {
  const changes = random.pick([[swap, swap, addLine], [swap, swap, addLine], [splice], [splice, swap, addLine]]);
  for (let count = 1 + random.below(4); count--;) text = random.pick(changes)(text, random, donor);
  return text;
}

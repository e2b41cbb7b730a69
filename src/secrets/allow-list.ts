import type { SecretReference } from "./types.js";

/** `*` is any text. Each literal piece takes its first fit, so nothing is tried twice. */
function matches(pattern: string, text: string): boolean {
  const [first = "", ...pieces] = pattern.split("*");
  const last = pieces.pop();
  if (last === undefined) return pattern === text;
  let from = first.length;
  for (const piece of pieces) {
    const found = text.indexOf(piece, from);
    if (found < 0) return false;
    from = found + piece.length;
  }
  return text.startsWith(first) && text.slice(from).endsWith(last);
}

export function isAllowed(patterns: readonly string[], { provider, path, field }: SecretReference): boolean {
  // `app/*` must not allow `app/../other`: a pattern has to spell out a path up to its last `..`.
  const climb = /^(?:.*[/\\])?\.\.(?=[/\\]|$)/s.exec(path)?.[0] ?? "";
  const allows = (pattern: string): boolean =>
    pattern === "*" ||
    (pattern.startsWith(climb) &&
      (matches(pattern, path) || (field !== undefined && matches(pattern, `${path}#${field}`))));
  return patterns.some((pattern) => {
    const colon = pattern.indexOf(":");
    const namesProvider = colon > 0 && matches(pattern.slice(0, colon).toUpperCase(), provider.toUpperCase());
    return allows(pattern) || (namesProvider && allows(pattern.slice(colon + 1)));
  });
}

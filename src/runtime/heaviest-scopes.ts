import { bareRecord } from "../ir/dimension.js";
import type { Bindings } from "../ir/file.js";
import type { Layer, Program } from "../ir/program.js";
import { addressOf } from "../passes/sort.js";

// A request hardly notices the fold of fewer rules than this.
const MIN_RULES = 25;
const MAX_SCOPES = 32;

/**
 * The empty context, which all others build on, and the scopes with the most rules as contexts.
 * The first request in each would otherwise be many times slower than the rest.
 */
export function heaviestScopes(layers: readonly Layer[], { axes }: Program): Bindings[] {
  const heavy = layers.filter(({ rules }) => rules.length >= MIN_RULES).sort((a, b) => b.rules.length - a.rules.length);
  const contexts = heavy.slice(0, MAX_SCOPES).map((layer) => {
    const context = bareRecord();
    addressOf(layer, axes).forEach((value, axis) => value === null || (context[axes[axis]!] = value));
    return context;
  });
  return [bareRecord(), ...contexts];
}

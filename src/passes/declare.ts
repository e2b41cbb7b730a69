// Reads the directives that shape a context. They must be known before includes can be chosen by context.
import type { Code } from "../diagnostics/codes.js";
import { fail } from "../diagnostics/colony-error.js";
import { error, type Problem } from "../diagnostics/problem.js";
import { listed, sparingNearest } from "../diagnostics/suggest.js";
import type { Dimension } from "../ir/dimension.js";
import type { Declared, Section } from "../ir/expansion.js";
import type { Name } from "../ir/file.js";
import { formatSegment } from "../ir/path.js";
import type { Declarations } from "../ir/program.js";
import { MAX_DIMENSIONS, MAX_NESTING } from "../source/limits.js";

interface Draft {
  readonly name: string;
  values: Set<string> | undefined;
  readonly links: Map<string, { readonly child: Name; readonly parents: Name[] }>;
}

type Nearest = ReturnType<typeof sparingNearest>;

/** An error at a name, which offers `near` in its place, or else gives `advice`. */
function unknownName(code: Code, message: string, { at }: Name, near: string | undefined, advice: string): Problem {
  if (near === undefined) return error(code, message, at, advice);
  return error(code, message, at, `did you mean \`${near}\`?`, { fix: { at, text: formatSegment(near) } });
}

/** Works out each value's depth, and leaves out a link that closes a loop or makes a chain too long. */
function settle(
  { name, values, links }: Draft,
  nearest: Nearest,
  problems: Problem[],
): [Dimension, Map<string, number>] {
  const depths = new Map<string, number>();
  const parents = new Map<string, string[]>();
  const chain: string[] = [];
  let tooLong = false;

  const depthOf = (value: string): number => {
    if (depths.has(value)) return depths.get(value)!;
    chain.push(value);
    let depth = 0;
    const kept = new Set<string>();
    for (const parent of links.get(value)?.parents ?? []) {
      if (chain.includes(parent.text)) {
        const loop = [...chain.slice(chain.indexOf(parent.text)), parent.text].join(" → ");
        problems.push(error("extends_cycle", `\`@extends\` forms a loop: ${loop}`, parent.at, "remove one link"));
      } else if (chain.length <= MAX_NESTING && depthOf(parent.text) < MAX_NESTING) {
        kept.add(parent.text);
        depth = Math.max(depth, depthOf(parent.text) + 1);
      } else if (!tooLong) {
        tooLong = true;
        const message = `\`@extends\` is nested more than ${MAX_NESTING} deep`;
        problems.push(error("limit_exceeded", message, parent.at, "extend a value nearer the top"));
      }
    }
    chain.pop();
    if (kept.size) parents.set(value, [...kept]);
    depths.set(value, depth);
    return depth;
  };
  for (const value of links.keys()) depthOf(value);

  const extended = new Set([...links.values()].flatMap((link) => link.parents.map((parent) => parent.text)));
  for (const [value, { child }] of links) {
    if (!values || values.has(value) || extended.has(value)) continue;
    const message = `\`${value}\` is not a value of \`${name}\``;
    problems.push(
      unknownName("unknown_value", message, child, nearest(value, values), `add it to \`@values ${name}\``),
    );
  }
  return [{ name, values, parents }, depths];
}

/** `sections` are those that every context reads. */
export function declare(
  sections: readonly Pick<Section, "statements">[],
  dims: readonly string[] | undefined,
  implicitEnv: boolean,
): Declared {
  const problems: Problem[] = [];
  const directives = sections.flatMap(({ statements }) => statements.filter(({ kind }) => kind !== "rule"));

  const dimsStatement = dims ? undefined : directives.find((statement) => statement.kind === "dims");
  const drafts = new Map<string, Draft>();
  for (const [index, name] of (dims ?? dimsStatement?.names.map(({ text }) => text) ?? ["env"]).entries()) {
    const at = dimsStatement?.names[index]?.at;
    if (index === MAX_DIMENSIONS) {
      fail("limit_exceeded", `there are over ${MAX_DIMENSIONS} dimensions, the limit`, at, "list values in `@values`");
    }
    if (drafts.has(name)) {
      problems.push(error("dims_conflict", `the dimension \`${name}\` is named twice`, at, "name each one once"));
    }
    drafts.set(name, { name, values: undefined, links: new Map() });
  }

  const nearest = sparingNearest();
  const advice = `add it to \`@dims ${listed([...drafts.keys()])}\``;
  const draftOf = (name: Name): Draft | undefined => {
    const { text } = name;
    if (!drafts.has(text)) {
      const near = nearest(text, drafts.keys());
      problems.push(unknownName("unknown_dimension", `\`${text}\` is not a dimension`, name, near, advice));
    }
    return drafts.get(text);
  };

  const defaults: Declarations["defaults"][number][] = [];
  const exclusions: Declarations["exclusions"][number][] = [];
  for (const statement of directives) {
    if (statement.kind === "envDefaults") {
      for (const { name, value } of statement.defaults) defaults.push({ name: name.text, value });
    } else if (statement.kind === "exclude") {
      exclusions.push({ scope: statement.path, at: statement.at });
    } else if (statement.kind === "values") {
      const draft = draftOf(statement.dimension);
      if (draft) for (const value of statement.values) (draft.values ??= new Set()).add(value.text);
    } else if (statement.kind === "extends") {
      const { value: child, parents } = statement;
      const links = draftOf(statement.dimension)?.links;
      const all = links?.get(child.text)?.parents ?? [];
      for (const parent of parents) all.push(parent);
      links?.set(child.text, { child, parents: all });
    }
  }

  const settled = [...drafts.values()].map((draft) => settle(draft, nearest, problems));
  return {
    dimensions: settled.map(([dimension]) => dimension),
    depths: settled.map(([, depths]) => depths),
    defaults,
    exclusions,
    implicitEnv,
    dimsStatement,
    dimsReplaced: dims !== undefined,
    problems,
  };
}

// Changes a secret and its reference together. Whenever a process dies, no reference is left without its value.
import { fail } from "../diagnostics/colony-error.js";
import { describePlace } from "../diagnostics/render.js";
import { formatPath, startsWith, type KeyPath, type Scope } from "../ir/path.js";
import { writeParts } from "../ir/write.js";
import { readLocalStore, updateLocalStore, type LocalSecrets } from "../providers/local-store.js";
import { refuse, type Draft, type Plan } from "./draft.js";
import { valueInScope } from "./review.js";
import { contextOf, ruleName, rulesOfScope } from "./scope.js";
import {
  localPath,
  localPathOf,
  localReference,
  projectOf,
  projectSegment,
  readersOf,
  referencesIn,
  secretsIn,
  type Reference,
} from "./secret-references.js";
import { changedFiles, planAssignments, type Destination } from "./set.js";
import { hintForAbsent, planUnset } from "./unset.js";

interface SecretTarget extends Destination {
  readonly key: KeyPath;
  readonly project?: string | undefined;
}

/** Saves secrets, all or none. An entry with another value is replaced only where `mayReplace` says so. */
export function storeSecrets(
  secrets: LocalSecrets,
  mayReplace: (path: string) => boolean,
  hint: string,
): Promise<void> {
  return updateLocalStore((store) => {
    for (const [path, value] of secrets) {
      if ((store.get(path) ?? value) !== value && !mayReplace(path)) {
        refuse(`the local store has another secret at \`${path}\`, so nothing was changed`, hint);
      }
      store.set(path, value);
    }
  });
}

function pathFor({ compilation }: Draft, { scope, key, project }: SecretTarget): string {
  return localPath(project ? projectSegment(project) : projectOf(compilation, key), scope, key);
}

function ownReferences({ compilation }: Draft, scope: Scope, key: KeyPath): Reference[] {
  return referencesIn(rulesOfScope(compilation, scope)).filter((reference) => startsWith(reference.key, key));
}

/** Whether the key reads this path in its scope already, as it can through `${LOCAL:shop/${ctx.env}/key}`. */
function reads({ compilation }: Draft, { scope, key }: SecretTarget, path: string): boolean {
  const context = contextOf(compilation.program, scope);
  return secretsIn(valueInScope(compilation, scope, key)).some(({ part }) => localPathOf(part, context) === path);
}

/** The paths of the store that the key read in this scope, and that nothing reads after the edit. */
function orphanedPaths(before: Draft, after: Draft, scope: Scope, key: KeyPath): string[] {
  const context = contextOf(before.compilation.program, scope);
  const paths = ownReferences(before, scope, key).flatMap(({ part }) => localPathOf(part, context) ?? []);
  return [...new Set(paths)].filter((path) => !readersOf(after.compilation, path, context).length);
}

export function withOrphanNotes(before: Draft, plan: Plan, scope: Scope, key: KeyPath): Plan {
  const orphans = orphanedPaths(before, plan.draft, scope, key);
  return { ...plan, notes: [...plan.notes, ...orphans.map((path) => `\`${path}\` stays in the local store, unused`)] };
}

export function planSecretSet(before: Draft, target: SecretTarget, secret: string): Plan {
  const { scope, key } = target;
  const path = pathFor(before, target);
  const isReferredTo = readersOf(before.compilation, path, contextOf(before.compilation.program, scope)).length > 0;
  const { draft, notes } = reads(before, target, path)
    ? { draft: before, notes: [] }
    : planAssignments(before, target, [{ key, value: localReference([path]) }]);
  const save = async (): Promise<void> => {
    const hint = "this config does not refer to it; if it is another project's, name this one with `--project`";
    const clearing = "if it is left over, remove it with `colony secret rm` and `--project`";
    await storeSecrets(new Map([[path, secret]]), () => isReferredTo, `${hint}; ${clearing}`);
    draft.save();
  };
  const reference = draft.changed.length ? `, and its reference in ${changedFiles(draft)}` : "";
  const summary = `Saved ${ruleName(scope, key)} in the local store${reference}`;
  return withOrphanNotes(before, { draft, notes, summary, save }, scope, key);
}

function deleteSecrets(paths: readonly string[]): Promise<void> {
  return updateLocalStore((store) => paths.forEach((path) => store.delete(path)));
}

/** For a key with no reference in its scope: an entry that a wider rule reads, or one left over in a named project. */
function planEntryRemoval(draft: Draft, target: SecretTarget): Plan {
  const { scope, key, project } = target;
  const path = pathFor(draft, target);
  const isRead = reads(draft, target, path);
  const isLeftOver = project && !readersOf(draft.compilation, path, contextOf(draft.compilation.program, scope)).length;
  if (!(isRead || isLeftOver) || !readLocalStore().has(path)) {
    const message = `no rule of the scope \`${formatPath(scope)}\` has a secret at \`${formatPath(key)}\``;
    const isSecretElsewhere = referencesIn(draft.compilation.rules).some((each) => startsWith(each.key, key));
    const hint = isSecretElsewhere ? hintForAbsent(draft.compilation, key) : "`colony secret list` shows the secrets";
    fail("key_not_found", message, undefined, hint);
  }
  const notes = isRead ? ["its reference stays, since that rule serves other scopes too"] : [];
  return { draft, notes, summary: `Removed \`${path}\` from the local store`, save: () => deleteSecrets([path]) };
}

export function planSecretRemoval(before: Draft, target: SecretTarget): Plan {
  const { scope, key } = target;
  const references = ownReferences(before, scope, key);
  if (!references.length) return planEntryRemoval(before, target);
  const below = references.find((reference) => reference.key.length > key.length);
  if (below) {
    const hint = `name the secret itself, such as \`${formatPath(below.key)}\``;
    refuse(`\`${formatPath(key)}\` is a group of keys, not a secret`, hint);
  }

  const { draft, notes, summary } = planUnset(before, scope, key);
  const orphans = orphanedPaths(before, draft, scope, key);
  const context = contextOf(before.compilation.program, scope);
  const kept = references.flatMap(({ part }) => {
    const path = localPathOf(part, context);
    if (path === undefined) return `\`${writeParts([part])}\` stays in its own store`;
    const [reader] = readersOf(draft.compilation, path, context);
    return reader ? `\`${path}\` stays in the local store, since ${describePlace(reader.at)} reads it` : [];
  });
  const save = async (): Promise<void> => {
    if (!orphans.length) return draft.save();
    await updateLocalStore((store) => {
      draft.save();
      for (const path of orphans) store.delete(path);
    });
  };
  return { draft, notes: [...kept, ...notes], summary: summary + (orphans.length ? " and the local store" : ""), save };
}

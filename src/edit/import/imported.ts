import type { LocalSecrets } from "../../providers/local-store.js";

/** A source as Colony text that is proved to resolve the same. Nothing is written yet. */
export interface Imported {
  readonly text: string;
  /** How many were compared. */
  readonly contexts: number;
  /** What the text's `${LOCAL:…}` references need. */
  readonly secrets: LocalSecrets;
  readonly notes: readonly string[];
}

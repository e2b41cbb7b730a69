import { ColonyError, loadColony, loadColonySync } from "colony-config";
import { project } from "./project.js";

const optionsFor = (files, options) => ({ entry: project(files).entry, env: {}, onWarning() {}, ...options });

/** Loads a config from text, or from `{ name: text }`, with no variables but those in `options.env`. */
export const load = (files, options) => loadColonySync(optionsFor(files, options));
export const loadAsync = (files, options) => loadColony(optionsFor(files, options));

/** The `ColonyError` that `work` throws. Any other outcome fails the test. */
export function errorOf(work) {
  try {
    work();
  } catch (caught) {
    if (caught instanceof ColonyError) return caught;
    throw caught;
  }
  throw new Error("no error was thrown");
}

export const failure = (files, options) => errorOf(() => load(files, options));
export const warningTypes = (config) => config._warnings.map((warning) => warning.type);

import { loadColony, loadColonySync } from "colony-config";
import { failureOf } from "./failure.js";
import { project } from "./project.js";

const optionsFor = (files, options) => ({ entry: project(files).entry, env: {}, onWarning() {}, ...options });

/** Loads a config from text, or from `{ name: text }`, with no variables but those in `options.env`. */
export const load = (files, options) => loadColonySync(optionsFor(files, options));
export const loadAsync = (files, options) => loadColony(optionsFor(files, options));

export const failure = (files, options) => failureOf(() => load(files, options));
export const warningTypes = (config) => config._warnings.map((warning) => warning.type);

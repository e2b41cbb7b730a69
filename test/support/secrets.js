import { loadColony } from "colony-config";
import { onTestFinished, vi } from "vitest";
import { project } from "./project.js";

/** Loads a config in which each key holds one secret: `{ a: "S:path#field" }`. */
export function loadSecrets(references, secrets, load = loadColony) {
  const rules = Object.entries(references).map(
    ([key, reference]) => `*.${key} = ${JSON.stringify(`\${${reference}}`)};`,
  );
  return load({ entry: project(rules.join("\n")).entry, secrets, onWarning: () => {} });
}

/** The value of one secret, where "not found" is an error. */
export async function readSecret(provider, path, options) {
  const secrets = { providers: [provider], onNotFound: "error", ...options };
  return (await loadSecrets({ value: `${provider.prefix}:${path}` }, secrets)).value;
}

/** The code, message and hint of the failure to read a secret. */
export async function failureOf(provider, path) {
  const caught = await readSecret(provider, path).then(
    (value) => Promise.reject(new Error(`expected a failure, but read ${JSON.stringify(value)}`)),
    (error) => error,
  );
  if (!caught.diagnostics) throw caught;
  const [{ code, message, hint = "" }] = caught.diagnostics;
  return { code, text: `${message}\n${hint}` };
}

/** A provider of `S:` that records what it is asked for. */
export function recordingProvider(answer, more) {
  const asked = [];
  const fetch = (path) => {
    asked.push(path);
    return typeof answer === "function" ? answer(path) : answer[path];
  };
  return { prefix: "S", fetch, asked, ...more };
}

/** Sets variables of this process for one test. */
export function setVariables(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** Stops the calendar for one test, and gives a function that moves it. Timers run as usual. */
export function stopClock() {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  return (milliseconds) => vi.setSystemTime(Date.now() + milliseconds);
}

import { failToFetch } from "../failures.js";

export interface SecretPath {
  readonly segments: readonly string[];
  readonly version: string | undefined;
}

/** A URL parser would collapse a dot segment and so reach another secret, past any allow-list. */
export function segmentsOf(path: string): string[] {
  const segments = path.replace(/^\//, "").split("/");
  if (segments.some((segment) => /^(?:\.|%2e){0,2}$/i.test(segment))) {
    failToFetch("the path has an empty, `.` or `..` segment", "check the placeholders in it");
  }
  return segments;
}

/** `secret/data/app?version=3` */
export function parseSecretPath(text: string): SecretPath {
  const [, path = "", query] = /^([^?]*)(?:\?(.*))?$/s.exec(text)!;
  const version = query && /^version=(\d+)$/.exec(query)?.[1];
  if (query !== undefined && !version) failToFetch("only `?version=N` may follow the path");
  return { segments: segmentsOf(path), version };
}

/** Under the address's own path, if it has one. */
export function apiUrl(address: URL, segments: readonly string[], version?: string): URL {
  const path = `${address.pathname.replace(/\/$/, "")}/v1/${segments.map(encodeURIComponent).join("/")}`;
  return new URL(address.origin + path + (version ? `?version=${version}` : ""));
}

import { failToFetch } from "./failures.js";

export interface Deadline {
  readonly signal: AbortSignal;
  /** In milliseconds. */
  remaining(): number;
}

/** Aborts `work` after `timeout` milliseconds, and fails even if it ignores the signal. No timer outlives it. */
export async function withDeadline<T>(
  store: string,
  timeout: number,
  work: (deadline: Deadline) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const end = performance.now() + timeout;
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise((resolve) => (timer = setTimeout(resolve, timeout))).then(() =>
    failToFetch(
      `${store} timed out after ${timeout} ms`,
      "check the address and the network, or raise the provider's `timeout`",
    ),
  );
  try {
    return await Promise.race([expiry, work({ signal: controller.signal, remaining: () => end - performance.now() })]);
  } catch (caught) {
    controller.abort();
    throw caught;
  } finally {
    clearTimeout(timer);
  }
}

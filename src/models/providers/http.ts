import { setImmediate } from "node:timers/promises";
import type { Dispatcher } from "undici";
import type { BaseUrl } from "./base-url.js";
import { type Head, wholeResponse } from "./whole-response.js";

const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])$/;
// A reasoning model can be silent for longer than the default of 300 s. The caller's signal is the time-out.
const PATIENT = { headersTimeout: 0, bodyTimeout: 0 };

const dispatchers = new Map<boolean, Promise<Dispatcher>>();

export function mayUseProxy(url: URL): boolean {
  return !LOOPBACK.test(url.hostname);
}

function dispatcherFor(url: URL): Promise<Dispatcher> {
  const proxied = mayUseProxy(url);
  const dispatcher =
    dispatchers.get(proxied) ??
    import("undici").then(({ Agent, EnvHttpProxyAgent }) => new (proxied ? EnvHttpProxyAgent : Agent)(PATIENT));
  dispatchers.set(proxied, dispatcher);
  return dispatcher;
}

let turn: Promise<void> | undefined;

/**
 * Replies that arrive together go on together, step by step. Each step's code is then still in the processor's cache
 * for the next reply, where one reply's whole path would not fit.
 */
function withOtherReplies(): Promise<void> {
  turn ??= setImmediate().then(() => {
    turn = undefined;
  });
  return turn;
}

function post(
  dispatcher: Dispatcher,
  request: Dispatcher.DispatchOptions,
  signal?: AbortSignal | null,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const chunks: Buffer[] = [];
    let head: Head;
    let sending: Dispatcher.DispatchController | undefined;
    const abort = (): void => {
      sending?.abort(signal?.reason);
      reject(signal?.reason);
    };
    signal?.addEventListener("abort", abort);
    dispatcher.dispatch(request, {
      // A request that was given up while it waited for a connection must not be sent, and paid for.
      onRequestStart(controller) {
        sending = controller;
        if (signal?.aborted) abort();
      },
      onResponseStart(_, status, headers) {
        head = { status, headers };
      },
      onResponseData: (_, chunk) => void chunks.push(chunk),
      onResponseEnd() {
        signal?.removeEventListener("abort", abort);
        resolve(withOtherReplies().then(() => wholeResponse(head, Buffer.concat(chunks))));
      },
      onResponseError(_, error) {
        signal?.removeEventListener("abort", abort);
        reject(error);
      },
    });
  });
}

/**
 * As much of `fetch` as the SDK needs to post JSON. It follows no redirect, so a key goes only where it was sent.
 * Idle connections stay open without keeping the process alive.
 */
export function poster(base: BaseUrl, rewrite: (body: string) => string): typeof fetch {
  return async (input, init) => {
    const url = new URL(String(input));
    const request = {
      origin: url.origin,
      path: url.pathname + base.query,
      method: "POST",
      headers: { ...(init?.headers as Record<string, string>), ...base.headers },
      body: rewrite(String(init?.body)),
    };
    return post(await dispatcherFor(url), request, init?.signal);
  };
}

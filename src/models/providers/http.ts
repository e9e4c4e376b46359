import type { Dispatcher } from "undici";
import type { BaseUrl } from "./base-url.js";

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

/**
 * As much of `fetch` as the SDK needs to post JSON. It follows no redirect, so a key goes only where it was sent.
 * Idle connections stay open without keeping the process alive.
 */
export function poster(base: BaseUrl, rewrite: (body: string) => string): typeof fetch {
  return async (input, init) => {
    const url = new URL(String(input));
    const dispatcher = await dispatcherFor(url);
    const response = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + base.query,
      method: "POST",
      headers: { ...(init?.headers as Record<string, string>), ...base.headers },
      body: rewrite(String(init?.body)),
      signal: init?.signal,
    });
    const body = await response.body.arrayBuffer();
    return new Response(body.byteLength > 0 ? body : null, {
      status: response.statusCode,
      headers: Object.entries(response.headers).map(([name, value]) => [name, String(value)]),
    });
  };
}

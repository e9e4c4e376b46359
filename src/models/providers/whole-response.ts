import type { IncomingHttpHeaders } from "node:http";

export interface Head {
  status: number;
  headers: IncomingHttpHeaders;
}

interface Readable extends Pick<Response, "ok" | "status" | "statusText"> {
  headers: Iterable<[string, string]> & { get(name: string): string | null | undefined };
  body: { getReader(): { read(): unknown; cancel(): unknown; releaseLock(): void } } | null;
}

const ignore = (): void => {};

/**
 * A reply that has arrived in full, with as much of `Response` as the SDK reads. A real one puts its body in a web
 * stream, which costs more than the whole exchange. The SDK is built into Inquest, so the tests see all that it reads.
 */
export function wholeResponse({ status, headers }: Head, bytes: Buffer): Response {
  const reads = [bytes].values();
  const response: Readable = {
    ok: status >= 200 && status < 300,
    status,
    statusText: "",
    headers: new Map(Object.entries(headers).map(([name, value]) => [name, String(value)])),
    body: { getReader: () => ({ read: () => reads.next(), cancel: ignore, releaseLock: ignore }) },
  };
  return response as Response;
}

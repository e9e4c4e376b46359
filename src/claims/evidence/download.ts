import { lookup } from "node:dns/promises";
import { get as httpGet, type IncomingMessage } from "node:http";
import { get as httpsGet } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { promisify } from "node:util";
import { brotliDecompress, unzip } from "node:zlib";
import { codeOf, messageOf } from "../../core/errors.js";
import { VERSION } from "../../core/version.js";
import { SourceError, type SourceFault } from "./source-error.js";

/** The IP addresses of a host name. */
export type Resolver = (hostname: string) => Promise<readonly string[]>;

export interface DownloadOptions {
  allows(address: string): boolean;
  /** An origin that the user named, whose addresses need no check. */
  trustedOrigin?: string;
  resolver?: Resolver;
  signal?: AbortSignal;
  maxBytes?: number;
  /** For the whole download, with its look-ups and redirects. */
  seconds?: number;
}

export interface Download {
  /** Every address on the way, from the one asked for to the one that answered. */
  route: string[];
  contentType: string;
  bytes: Buffer;
}

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const HEADERS = {
  "user-agent": `inquest/${VERSION}`,
  accept: "text/html, application/pdf, application/json, text/*;q=0.9, */*;q=0.1",
  "accept-encoding": "gzip, br",
};
const UNPACKERS = new Map(
  Object.entries({ gzip: unzip, "x-gzip": unzip, deflate: unzip, br: brotliDecompress }).map(([name, unpack]) => [
    name,
    promisify<Buffer, { maxOutputLength: number }, Buffer>(unpack),
  ]),
);

const systemResolver: Resolver = async (host) => (await lookup(host, { all: true })).map(({ address }) => address);

function faultOfStatus(status: number): SourceFault {
  if (status >= 500 || [202, 408, 425, 429].includes(status)) return "transient";
  return status === 404 || status === 410 ? "gone" : "barred";
}

/** Gives the socket only addresses that passed, so a name cannot resolve one way for the check and another for use. */
function request(url: URL, options: DownloadOptions, signal: AbortSignal): Promise<IncomingMessage> {
  const refuse = (reason: string): never => {
    throw new SourceError("barred", url.href, reason);
  };
  if (!/^https?:$/.test(url.protocol)) refuse("Only http and https addresses are fetched.");
  if (url.username || url.password) refuse("An address with a user name or password is not fetched.");
  const vet = (addresses: readonly string[]): { address: string; family: number }[] => {
    if (addresses.length === 0) refuse(`The host ${url.hostname} has no address.`);
    if (url.origin !== options.trustedOrigin && !addresses.every(options.allows)) {
      refuse(`${url.hostname} is a private, loopback or link-local host. Only --allow-private-hosts permits that.`);
    }
    return addresses.map((address) => ({ address, family: isIP(address) }));
  };
  const literal = url.hostname.replace(/^\[|\]$/g, "");
  if (isIP(literal)) vet([literal]);
  const vetted: LookupFunction = (host, { all }, done) => {
    (options.resolver ?? systemResolver)(host)
      .then(vet)
      .then(
        (found) => (all ? done(null, found) : done(null, found[0]?.address ?? "", found[0]?.family)),
        (error) => done(error, ""),
      );
  };
  const get = url.protocol === "https:" ? httpsGet : httpGet;
  // A shared agent could hand over a socket that was opened without the check.
  const settings = { agent: false, lookup: vetted, headers: HEADERS, signal };
  return new Promise((resolve, reject) => get(url, settings, resolve).on("error", reject));
}

async function bodyOf(response: IncomingMessage, url: string, maxBytes: number): Promise<Buffer> {
  const tooLarge = new SourceError("barred", url, `The page is over the limit of ${maxBytes / 2 ** 20} MB.`);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge;
    chunks.push(chunk);
  }
  const encoding = response.headers["content-encoding"]?.trim().toLowerCase() || "identity";
  if (encoding === "identity") return Buffer.concat(chunks);
  const unpack = UNPACKERS.get(encoding);
  if (!unpack) throw new SourceError("barred", url, "The page is compressed in a way that was not asked for.");
  return unpack(Buffer.concat(chunks), { maxOutputLength: maxBytes }).catch((error: unknown) => {
    throw codeOf(error) === "ERR_BUFFER_TOO_LARGE" ? tooLarge : error;
  });
}

async function follow(start: string, options: DownloadOptions, signal: AbortSignal): Promise<Download> {
  const route: string[] = [];
  for (let next = start; route.length <= MAX_REDIRECTS; ) {
    const url = URL.parse(next, route.at(-1));
    if (!url) throw new SourceError("gone", start, "This is not a valid address, or it redirects to none.");
    route.push(url.href);
    const response = await request(url, options, signal);
    try {
      const { statusCode: status = 0, headers } = response;
      if (status === 200 || status === 203) {
        const bytes = await bodyOf(response, start, options.maxBytes ?? 20 * 2 ** 20);
        signal.throwIfAborted();
        return { route, contentType: headers["content-type"] ?? "", bytes };
      }
      if (!REDIRECTS.includes(status) || !headers.location) {
        throw new SourceError(faultOfStatus(status), start, `The server answered HTTP ${status}.`);
      }
      next = headers.location;
    } finally {
      response.destroy();
    }
  }
  throw new SourceError("barred", start, `The address redirects more than ${MAX_REDIRECTS} times.`);
}

/** Fails with a `SourceError`, or with the reason of the caller's signal. */
export async function download(url: string, options: DownloadOptions): Promise<Download> {
  const { signal, seconds = 30 } = options;
  signal?.throwIfAborted();
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = setTimeout(abort, seconds * 1000);
  signal?.addEventListener("abort", abort);
  try {
    return await follow(url, options, controller.signal);
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof SourceError) throw error;
    if (controller.signal.aborted) throw new SourceError("transient", url, `No full reply within ${seconds} s.`);
    const code = codeOf(error) ?? messageOf(error);
    const lasting = /^(ENOTFOUND|ENODATA|ECONNREFUSED|EPROTO)$|CERT|UNABLE_TO_VERIFY|^ERR_(SSL|TLS)|^HPE_/.test(code);
    throw new SourceError(lasting ? "barred" : "transient", url, `The connection failed (${code}).`);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

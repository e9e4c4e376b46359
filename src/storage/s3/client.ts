import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { S3 } from "@aws-sdk/client-s3";
import { keyOf } from "../../core/hash.js";
import { cacheFolder } from "../cache-folder.js";
import { type Action, explained, isPassing } from "./explain.js";

/** Less than a lease has left when it has just been confirmed. */
const PATIENCE_MS = 30_000;
const QUIET = "AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED";

async function connect(): Promise<S3> {
  const { S3 } = await import("@aws-sdk/client-s3");
  // Its warning is about future releases of the SDK, which a user can do nothing about.
  process.env[QUIET] ??= "true";
  const { config } = new S3({});
  const endpoint = await config.serviceConfiguredEndpoint?.();
  return new S3({
    // A request to the wrong region is redirected, so none need be set. This SDK alone lacks AWS_DEFAULT_REGION.
    region:
      process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || (await config.region().catch(() => "us-east-1")),
    followRegionRedirects: true,
    // Other servers seldom have a host name for each bucket.
    ...(endpoint && { endpoint, forcePathStyle: true }),
    // Many of them refuse the SDK's newer checksums too. Each upload carries an MD5, which all of them check.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: { connectionTimeout: 20_000, socketTimeout: 60_000 },
  });
}

let client: Promise<S3> | undefined;

let hasAnswered = false;

/** The SDK's own tries are over within a second. A server that has answered before is worth a longer wait. */
function patience(): number {
  return hasAnswered && !process.env.AWS_MAX_ATTEMPTS ? PATIENCE_MS : 0;
}

/** Makes a request, which must be safe to repeat, and words its failure for the user. An urgent one waits out no outage. */
export async function request<T>(
  location: string,
  action: Action,
  send: (s3: S3) => Promise<T>,
  isUrgent = false,
): Promise<T> {
  const until = Date.now() + (isUrgent ? 0 : patience());
  for (let wait = 250; ; wait = Math.min(2 * wait, 4000)) {
    try {
      client ??= connect();
      const result = await send(await client);
      hasAnswered = true;
      return result;
    } catch (error) {
      if (!isPassing(error) || Date.now() + wait > until) throw explained(error, location, action);
      await setTimeout(wait);
    }
  }
}

let cache: string | undefined;

/** Where copies of this server's objects are kept. Like the client, it stays put when a spec's `env` is applied. */
export function s3Cache(...names: string[]): string {
  if (!cache) {
    const { AWS_ENDPOINT_URL_S3, AWS_ENDPOINT_URL, AWS_PROFILE } = process.env;
    const server = keyOf(AWS_ENDPOINT_URL_S3 || AWS_ENDPOINT_URL || AWS_PROFILE || "").slice(0, 8);
    const folder = join(cacheFolder(), "s3", server);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    cache = folder;
  }
  return join(cache, ...names);
}

/** Undefined until this process has met an `s3://` location. */
export const s3CacheInUse = (): string | undefined => cache;

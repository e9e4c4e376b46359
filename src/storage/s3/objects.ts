import { ObjectChanged, StorageError } from "../faults.js";
import type { FileInfo } from "../files.js";
import { bucketAndKey, S3 } from "../location.js";
import { request } from "./client.js";
import { nameOf, statusOf } from "./explain.js";

export interface ObjectInfo extends FileInfo {
  etag: string;
}

const BODY_TRIES = 3;
const TRUSTED_MS = 10_000;
const MOST_KNOWN = 4096;

/** Spares a request for each opening. A stale entry does no harm, since every read names its ETag. */
const known = new Map<string, { info: ObjectInfo; until: number }>();

/** Takes a listing's word for an object that is about to be read. */
export function assume(info: ObjectInfo): ObjectInfo {
  known.delete(info.path);
  known.set(info.path, { info, until: Date.now() + TRUSTED_MS });
  for (const oldest of known.keys()) {
    if (known.size <= MOST_KNOWN) break;
    known.delete(oldest);
  }
  return info;
}

/** Of an object that was listed or read lately. It takes no request. */
export const knownSize = (location: string): number | undefined => known.get(location)?.info.size;

export const forget = (location: string): boolean => known.delete(location);

const isAbsent = (error: unknown): boolean => statusOf(error) === 404 && nameOf(error) !== "NoSuchBucket";

/** Undefined when there is no such object. */
export async function objectInfo(path: string): Promise<ObjectInfo | undefined> {
  const { info, until = 0 } = known.get(path) ?? {};
  if (until > Date.now()) return info;
  if (!bucketAndKey(path).Key) return undefined;
  const head = await request(path, "read", (s3) =>
    s3.headObject(bucketAndKey(path)).catch((error) => (isAbsent(error) ? undefined : Promise.reject(error))),
  );
  const { ContentLength: size = 0, LastModified, ETag: etag = "" } = head ?? {};
  return head && assume({ path, size, modified: Number(LastModified), etag });
}

/** The objects below a folder, page by page. With `shallow`, its sub-folders are given by name and not entered. */
export async function* listObjects(
  folder: string,
  { shallow, pageSize, isUrgent }: { shallow?: boolean; pageSize?: number; isUrgent?: boolean } = {},
): AsyncGenerator<ObjectInfo | string> {
  const { Bucket, Key } = bucketAndKey(folder);
  const query = { Bucket, Prefix: Key && `${Key}/`, Delimiter: shallow ? "/" : undefined, MaxKeys: pageSize };
  let ContinuationToken: string | undefined;
  do {
    const page = await request(folder, "list", (s3) => s3.listObjectsV2({ ...query, ContinuationToken }), isUrgent);
    for (const { Key: key = "", Size: size = 0, LastModified, ETag: etag = "" } of page.Contents ?? []) {
      // Consoles mark a folder with an empty object whose name ends in a slash.
      if (!key.endsWith("/")) yield { path: `${S3}${Bucket}/${key}`, size, modified: Number(LastModified), etag };
    }
    for (const { Prefix = "" } of page.CommonPrefixes ?? []) yield `${S3}${Bucket}/${Prefix.slice(0, -1)}`;
    // A server that knows only the first version of this request gives one page, which must not pass for all.
    if (page.IsTruncated && !page.NextContinuationToken && !pageSize)
      throw new StorageError(`${folder}: The server cuts its listing short. It must support ListObjectsV2.`);
    ContinuationToken = page.IsTruncated ? page.NextContinuationToken : undefined;
  } while (ContinuationToken);
}

export async function objectsBelow(folder: string, options?: { isUrgent?: boolean }): Promise<ObjectInfo[]> {
  const objects: ObjectInfo[] = [];
  for await (const each of listObjects(folder, options)) if (typeof each !== "string") objects.push(each);
  // Directory buckets list in no order.
  return objects.sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Bytes of the very object that `info` describes. The range must lie inside it. */
export async function objectRange({ path, etag }: ObjectInfo, offset: number, length: number): Promise<Buffer> {
  if (length === 0) return Buffer.alloc(0);
  const query = { ...bucketAndKey(path), Range: `bytes=${offset}-${offset + length - 1}`, IfMatch: etag };
  const changed = (): never => {
    forget(path);
    throw new ObjectChanged(path);
  };
  return request(path, "read", async (s3) => {
    // The SDK tries a request again, but not a reply that breaks off.
    for (let attempt = 1; ; attempt++) {
      const { Body, ETag = etag } = await s3
        .getObject(query)
        .catch((error) =>
          isAbsent(error) || [412, 416].includes(statusOf(error) ?? 0) ? changed() : Promise.reject(error),
        );
      const bytes = await Body?.transformToByteArray().catch((error) =>
        attempt < BODY_TRIES ? undefined : Promise.reject(error),
      );
      if (ETag.replace(/^W\/|"/g, "") !== etag.replaceAll('"', "")) changed();
      if (bytes?.length === length) return Buffer.from(bytes.buffer, bytes.byteOffset, length);
      if (attempt === BODY_TRIES)
        throw new StorageError(`${path}: The server does not send the range that is asked for.`);
    }
  });
}

/** A small object as it is now, with its age by the server's clock. */
export function currentObject(path: string): Promise<{ bytes: Buffer; etag: string; ageMs: number } | undefined> {
  return request(path, "read", async (s3) => {
    const reply = await s3
      .getObject(bucketAndKey(path))
      .catch((error) => (isAbsent(error) ? undefined : Promise.reject(error)));
    if (!reply?.Body) return undefined;
    // In Node the body is the HTTP reply itself, and the SDK gives its date nowhere else.
    const date = Date.parse((reply.Body as { headers?: { date?: string } }).headers?.date ?? "");
    const bytes = Buffer.from(await reply.Body.transformToByteArray());
    return { bytes, etag: reply.ETag ?? "", ageMs: (date || Date.now()) - Number(reply.LastModified) };
  });
}

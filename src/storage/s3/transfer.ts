import { hash } from "node:crypto";
import { appendFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { randomId } from "../../core/hash.js";
import { ahead, allAhead } from "../ahead.js";
import type { OpenFile } from "../files.js";
import { bucketAndKey } from "../location.js";
import { request } from "./client.js";
import { nameOf, statusOf } from "./explain.js";
import { forget, type ObjectInfo, objectRange } from "./objects.js";

/** S3 takes up to 10,000 parts, each but the last of at least 5 MiB. */
const PART_BYTES = 8 << 20;
const MOST_PARTS = 10_000;
const PARTS_AT_ONCE = 4;
const CONFLICT_TRIES = 5;

const checked = (Body: Buffer) => ({ Body, ContentMD5: hash("md5", Body, "base64") });

/** 409 is another write that is still under way, and 404 an object that is gone. */
const isUnmet = (error: unknown): boolean =>
  [404, 409, 412].includes(statusOf(error) ?? 0) && nameOf(error) !== "NoSuchBucket";

/** Writes only over the version `etag`, or where there is none. Gives the new ETag, or undefined if that did not hold. */
export function putIf(location: string, bytes: Buffer, etag: string | undefined): Promise<string | undefined> {
  const condition = etag ? { IfMatch: etag } : { IfNoneMatch: "*" };
  return request(location, "write", async (s3) => {
    for (let tries = 1; ; tries++) {
      try {
        return (await s3.putObject({ ...bucketAndKey(location), ...checked(bytes), ...condition })).ETag ?? "";
      } catch (error) {
        if (!isUnmet(error)) throw error;
        // The other write may be an earlier try of this one, and may yet fail.
        if (statusOf(error) !== 409 || tries === CONFLICT_TRIES) return undefined;
        await sleep(50 * 2 ** tries);
      }
    }
  }).finally(() => forget(location));
}

/** With `etag`, another version is left alone. */
export async function deleteObject(location: string, etag?: string): Promise<void> {
  const target = bucketAndKey(location);
  await request(location, "delete", (s3) =>
    s3
      .deleteObject({ ...target, IfMatch: etag })
      .catch(async (error) => {
        // Servers took up conditional deletes later than conditional writes.
        if (!etag || statusOf(error) !== 501) throw error;
        if ((await s3.headObject(target)).ETag === etag) await s3.deleteObject(target);
      })
      .catch((error) => (isUnmet(error) ? undefined : Promise.reject(error))),
  );
  forget(location);
}

function* pieces(size: number, step: number): Generator<[offset: number, length: number]> {
  for (let offset = 0; offset < size; offset += step) yield [offset, Math.min(step, size - offset)];
}

async function inParts(
  file: OpenFile,
  location: string,
  approve: () => unknown,
  ContentType?: string,
): Promise<{ ETag?: string }> {
  const Metadata = { upload: randomId() };
  const { UploadId } = await request(location, "write", (s3) =>
    s3.createMultipartUpload({ ...bucketAndKey(location), ContentType, Metadata }),
  );
  const target = { ...bucketAndKey(location), UploadId };
  const step = Math.max(PART_BYTES, Math.ceil(file.size / MOST_PARTS));
  const send = async ([offset, length]: [number, number]) => {
    const part = { ...target, PartNumber: offset / step + 1, ...checked(await file.read(offset, length)) };
    const { ETag } = await request(location, "write", (s3) => s3.uploadPart(part));
    return { ETag, PartNumber: part.PartNumber };
  };
  try {
    const Parts = await allAhead(pieces(file.size, step), send, PARTS_AT_ONCE);
    await approve();
    return await request(location, "write", (s3) =>
      s3.completeMultipartUpload({ ...target, MultipartUpload: { Parts } }).catch(async (error) => {
        // An earlier try, whose reply was lost, may have completed it.
        const there = nameOf(error) === "NoSuchUpload" && (await s3.headObject(bucketAndKey(location)).catch(() => {}));
        if (there && there.Metadata?.upload === Metadata.upload) return there;
        throw error;
      }),
    );
  } catch (error) {
    // Parts that are left behind are billed. The first failure is the one to report.
    await request(location, "write", (s3) => s3.abortMultipartUpload(target)).catch(() => {});
    throw error;
  }
}

async function inOne(
  file: OpenFile,
  location: string,
  approve: () => unknown,
  ContentType?: string,
): Promise<{ ETag?: string }> {
  const content = checked(await file.read(0, file.size));
  await approve();
  return request(location, "write", (s3) => s3.putObject({ ...bucketAndKey(location), ...content, ContentType }));
}

/** The object appears whole or not at all. `approve` can throw to call it off at the last moment. Gives its ETag. */
export async function upload(
  file: OpenFile,
  location: string,
  approve: () => unknown = () => {},
  contentType?: string,
): Promise<string> {
  const { ETag = "" } = await (file.size > PART_BYTES ? inParts : inOne)(file, location, approve, contentType);
  forget(location);
  return ETag;
}

export function objectChunks(info: ObjectInfo): AsyncGenerator<Buffer> {
  return ahead(pieces(info.size, PART_BYTES), ([offset, length]) => objectRange(info, offset, length), PARTS_AT_ONCE);
}

export async function download(info: ObjectInfo, path: string): Promise<void> {
  writeFileSync(path, "");
  for await (const chunk of objectChunks(info)) appendFileSync(path, chunk);
}

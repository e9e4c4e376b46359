import { codeOf, messageOf } from "../../core/errors.js";
import { StorageError } from "../faults.js";
import { bucketAndKey } from "../location.js";

export type Action = "read" | "list" | "write" | "delete";

const PERMISSIONS: Record<Action, string> = {
  read: "s3:GetObject",
  list: "s3:ListBucket",
  write: "s3:PutObject",
  delete: "s3:DeleteObject",
};

const BAD_CREDENTIALS = /^(InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken|TokenRefreshRequired)$/;
const WRONG_REGION = /^(PermanentRedirect|AuthorizationHeaderMalformed|IllegalLocationConstraintException)$/;

export const nameOf = (error: unknown): string => (error instanceof Error ? error.name : "");

export const statusOf = (error: unknown): number | undefined =>
  (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;

/** A fault of the network or the server, as against a refusal. */
export function isPassing(error: unknown): boolean {
  const status = statusOf(error);
  // S3 answers 400 to an upload that stalled.
  if (nameOf(error) === "RequestTimeout") return true;
  if (status) return status === 429 || (status >= 500 && status !== 501);
  return nameOf(error) === "TimeoutError" || /^E[A-Z_]+$/.test(codeOf(error) ?? "");
}

function causeOf(error: unknown, location: string, action: Action): string {
  const [name, status] = [nameOf(error), statusOf(error)];
  const detail = messageOf(error).split("\n")[0]?.replace(/\.$/, "");
  if (name === "NoSuchBucket") return `There is no bucket "${bucketAndKey(location).Bucket}". Check its name.`;
  if (/^(Credentials|Token)ProviderError$/.test(name))
    return `No AWS credentials were found (${detail}). Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.`;
  if (BAD_CREDENTIALS.test(name)) return `S3 refuses the AWS credentials (${name}). Check or renew them.`;
  if (WRONG_REGION.test(name) || status === 301) return "The bucket is in another region. Set AWS_REGION to it.";
  if (status === 403)
    return `Access is denied. Check that the AWS credentials in use have ${PERMISSIONS[action]} here.`;
  if (status === 501 && action === "write")
    return `S3 answered 501 to a write: ${detail}. The server must support conditional writes.`;
  if (status && status >= 300) return `S3 answered ${status} to a ${action}: ${detail}.`;
  return `S3 cannot be reached (${codeOf(error) && detail === name ? codeOf(error) : detail}). Check the network and AWS_ENDPOINT_URL.`;
}

export function explained(error: unknown, location: string, action: Action): Error {
  if (error instanceof StorageError) return error;
  // Of all refusals, this alone concerns one object and leaves its neighbours readable.
  if (nameOf(error) === "InvalidObjectState") return new Error("it is archived. Restore it in S3 first");
  return new StorageError(`${location}: ${causeOf(error, location, action)}`, { cause: error });
}

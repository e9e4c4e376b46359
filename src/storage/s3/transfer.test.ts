import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { awsEnvironment } from "../../../test/support/s3.js";
import { objectsBelow } from "./objects.js";
import { deleteObject, putIf, upload } from "./transfer.js";

// These are answers of AWS and of other servers that moto never gives.
let [requests, script] = [[], (_request) => ({})];
const server = createServer(async (request, response) => {
  await buffer(request);
  requests.push(request);
  const { status = 200, headers = { etag: '"new"' }, body, reset } = script(request);
  if (reset) response.destroy();
  else response.writeHead(status, headers).end(body);
});
beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const env = { ...awsEnvironment(`http://127.0.0.1:${server.address().port}`), AWS_DEFAULT_REGION: "garage" };
  for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
});
afterAll(() => {
  vi.unstubAllEnvs();
  server.close().closeAllConnections();
});

const error = (status, code) => ({ status, body: `<Error><Code>${code}</Code><Message>${code}</Message></Error>` });
function answer(...replies) {
  [requests, script] = [[], () => replies.shift() ?? {}];
}
const put = () => putIf("s3://lab/a", Buffer.from("a"), undefined);

test("requests are signed for AWS_DEFAULT_REGION", async () => {
  answer();
  await put();
  expect(requests[0].headers.authorization).toContain("/garage/s3/");
});

test.each([
  ["a conflict", [error(409, "ConditionalRequestConflict")], '"new"'],
  ["a conflict that it loses", [error(409, "ConditionalRequestConflict"), error(412, "PreconditionFailed")], undefined],
  ["more stalls than the SDK tries", Array(3).fill(error(400, "RequestTimeout")), '"new"'],
])("a conditional write is tried again after %s", async (_, replies, etag) => {
  answer({}, ...replies);
  await put();
  expect(await put()).toBe(etag);
});

test("a server without conditional writes is named as such", async () => {
  answer(error(501, "NotImplemented"));
  await expect(put()).rejects.toThrow("conditional writes");
});

test.each([
  ['"new"', ["DELETE", "HEAD", "DELETE"]],
  ['"old"', ["DELETE", "HEAD"]],
])("without conditional deletes, deleting the version %s takes %j", async (etag, methods) => {
  answer(error(501, "NotImplemented"));
  await deleteObject("s3://lab/a", etag);
  expect(requests.map(({ method }) => method)).toEqual(methods);
});

test.each([
  ["its own", true, '"whole"'],
  ["another's", false, expect.stringContaining("NoSuchUpload")],
])("an upload whose last reply is lost finds %s object", async (_, isOwn, outcome) => {
  let completions = 0;
  requests = [];
  script = ({ method, url }) => {
    const mark = isOwn ? requests[0].headers["x-amz-meta-upload"] : "another";
    if (method === "HEAD") return { headers: { etag: '"whole"', "x-amz-meta-upload": mark } };
    if (method !== "POST") return {};
    if (url.includes("uploads")) return { body: "<Result><UploadId>u</UploadId></Result>" };
    return completions++ === 0 ? { reset: true } : error(404, "NoSuchUpload");
  };
  const file = { size: 9 << 20, read: async (_offset, length) => Buffer.alloc(length) };
  expect(await upload(file, "s3://lab/a").catch(({ message }) => message)).toEqual(outcome);
});

const listing = (keys, more = "") => ({
  body: `<ListBucketResult>${keys.map((key) => `<Contents><Key>${key}</Key></Contents>`).join("")}${more}</ListBucketResult>`,
});

test("a listing in no order is sorted over all its pages, of which one may be empty", async () => {
  const more = "<IsTruncated>true</IsTruncated><NextContinuationToken>t</NextContinuationToken>";
  answer(listing(["d/2", "d/3"], more), listing([], more), listing(["d/1"]));
  expect((await objectsBelow("s3://lab/d")).map(({ path }) => path.at(-1))).toEqual(["1", "2", "3"]);
});

test("a listing that is cut short with no way to go on is an error", async () => {
  answer(listing(["d/1"], "<IsTruncated>true</IsTruncated>"));
  await expect(objectsBelow("s3://lab/d")).rejects.toThrow("ListObjectsV2");
});

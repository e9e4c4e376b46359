import { brotliCompressSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { pageServer } from "../../../test/support/page-server.js";
import { isPublicAddress } from "./address.js";
import { download } from "./download.js";

const resolver = async () => ["127.0.0.1"];
const OPEN = { allows: () => true, resolver, maxBytes: 2 ** 20 };
const redirect = (location) => ({ status: 302, headers: { location } });
const packed = (encoding, body) => ({ headers: { "content-encoding": encoding }, body });

test.each(["127.0.0.1", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]", "site.test"])(
  "the loopback host %s gets no request",
  async (host) => {
    const site = await pageServer({ "/": "secret" });
    const fetched = download(`http://${host}:${site.port}/`, { allows: isPublicAddress, resolver });
    await expect(fetched).rejects.toThrow("private, loopback or link-local");
    expect(site.requests).toEqual([]);
  },
);

test("the address is checked at each redirect, and a name is resolved once for both check and use", async () => {
  const site = await pageServer({ "/a": redirect("/b"), "/b": "secret" });
  const [asked, answers] = [[], [true, false]];
  const options = {
    allows: () => answers.shift(),
    resolver: (host) => asked.push(host) && resolver(),
  };
  await expect(download(`http://site.test:${site.port}/a`, options)).rejects.toThrow("private");
  expect([site.requests, asked]).toEqual([["/a"], ["site.test", "site.test"]]);
});

test("a redirect to a bare address is checked, and so is each address of a name", async () => {
  const site = await pageServer({ "/b": "secret" });
  site.pages["/a"] = redirect(`${site.url}/b`);
  const secondFails =
    (answers = [true, false]) =>
    () =>
      answers.shift();
  await expect(download(`${site.url}/a`, { allows: secondFails() })).rejects.toThrow("private");
  const twice = { allows: secondFails(), resolver: async () => ["127.0.0.1", "127.0.0.1"] };
  await expect(download(`http://site.test:${site.port}/b`, twice)).rejects.toThrow("private");
  expect(site.requests).toEqual(["/a"]);
});

test.each([
  ["gzip", gzipSync],
  ["br", brotliCompressSync],
])("a page in %s is unpacked, after a relative redirect", async (encoding, pack) => {
  const site = await pageServer({ "/a": redirect("b"), "/b": packed(encoding, pack("hello")) });
  const { route, bytes } = await download(`${site.url}/a`, OPEN);
  expect([route, String(bytes)]).toEqual([[`${site.url}/a`, `${site.url}/b`], "hello"]);
});

const cutOff = (_, response) =>
  response.writeHead(200, { "content-length": 99 }).write("half", () => response.destroy());

test.each([
  ["a large page", "x".repeat(2 ** 20 + 1), "barred", "limit of 1 MB"],
  ["a page that is large once unpacked", packed("gzip", gzipSync(Buffer.alloc(2 ** 21))), "barred", "limit of 1 MB"],
  ["a redirect loop", redirect("/a"), "barred", "more than 5 times"],
  ["a redirect to another scheme", redirect("data:text/plain,hello"), "barred", "Only http and https"],
  [
    "a redirect with a password",
    (q, r) => r.writeHead(302, { location: `//a:b@${q.headers.host}/` }).end(),
    "barred",
    "password",
  ],
  ["a page that is cut off", cutOff, "transient", "ECONNRESET"],
  ["a packed page that is cut off", packed("gzip", gzipSync("hello world").subarray(0, 15)), "transient", "Z_BUF"],
])("%s gives no text", async (_, page, fault, reason) => {
  const site = await pageServer({ "/a": page });
  await expect(download(`${site.url}/a`, OPEN)).rejects.toMatchObject({
    fault,
    reason: expect.stringContaining(reason),
  });
});

test("the time limit covers a body that never ends and a look-up that never does", async () => {
  const site = await pageServer({ "/a": (_, response) => response.write("a start") });
  for (const resolve of [resolver, () => new Promise(() => {})]) {
    const fetched = download(`http://site.test:${site.port}/a`, { ...OPEN, resolver: resolve, seconds: 0.1 });
    await expect(fetched).rejects.toMatchObject({ fault: "transient", reason: "No full reply within 0.1 s." });
  }
});

test.each([
  ["ENOTFOUND", "barred"],
  ["EAI_AGAIN", "transient"],
])("a look-up that fails with %s is %s", async (code, fault) => {
  const failing = () => Promise.reject(Object.assign(new Error(code), { code }));
  await expect(download("http://site.test/", { ...OPEN, resolver: failing })).rejects.toMatchObject({ fault });
});

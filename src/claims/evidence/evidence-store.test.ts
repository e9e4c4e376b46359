import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { pageServer, pdfOf } from "../../../test/support/page-server.js";
import { InputError } from "../../core/errors.js";
import { EvidenceStore } from "./evidence-store.js";

const FACT = "Water boils at 100 degrees at sea level";
const OTHER = "Water boils at 70 degrees on the summit";
const resolver = async () => ["127.0.0.1"];
const open = (options = {}) => new EvidenceStore({ folder: folder(), allowPrivateHosts: true, resolver, ...options });
const cite = (url, quote = FACT, hierarchy_level = 2) => ({
  url,
  quote,
  hierarchy_level,
  supports_or_contradicts: "supports",
});

describe("checking a citation", () => {
  test("a quote that is on the page verifies, and its snapshot holds the text", async () => {
    const site = await pageServer({ "/a": `<p>${FACT}.</p>` });
    const store = open();
    const checked = await store.check(cite(`${site.url}/a`));
    expect(checked).toEqual({ ...cite(`${site.url}/a`), verified: true, level: 2, snapshot: expect.any(String) });
    expect(await store.text(checked.snapshot)).toBe(`${FACT}.`);
  });

  test.each([
    ["an invented quote", OTHER, "The quote is not in the source.", undefined],
    ["a dead page", { status: 404, body: FACT }, "The server answered HTTP 404.", undefined],
    ["a forbidden page", { status: 403, body: FACT }, "The server answered HTTP 403.", undefined],
    ["a page with no text", `<script>${FACT}</script>`, "It holds no text", undefined],
    ["a server fault", { status: 503 }, "The server answered HTTP 503.", true],
    ["a rate limit", { status: 429 }, "The server answered HTTP 429.", true],
    ["a reset", (request) => request.socket.destroy(), "ECONNRESET", true],
  ])("%s is unverified, with the reason", async (_, page, reason, transient) => {
    const site = await pageServer({ "/a": page });
    const checked = await open().check(cite(`${site.url}/a`));
    expect([checked.verified, checked.reason, checked.transient]).toEqual([
      false,
      expect.stringContaining(reason),
      transient,
    ]);
  });

  test("a page that repeats its own query does not verify an invented quote", async () => {
    const site = await pageServer({ "/find": `No results for ${FACT}` });
    const checked = await open().check(cite(`${site.url}/find?q=${encodeURIComponent(FACT)}`));
    expect(checked).toMatchObject({ verified: false, reason: expect.stringContaining("part of the address") });
  });

  test("a page is fetched once, whoever asks and however its address is spelt", async () => {
    const site = await pageServer({ "/a": FACT });
    const dish = folder();
    const store = open({ folder: dish });
    await Promise.all([store.check(cite(`${site.url}/a`)), store.callTool("fetch_page", { url: `${site.url}/a` })]);
    site.pages["/a"] = OTHER;
    expect((await open({ folder: dish }).check(cite(` ${site.url}/b/../a#top`))).verified).toBe(true);
    expect(site.requests).toEqual(["/a"]);
  });

  test("two stores that fetch a changing page at once agree on one snapshot", async () => {
    const held = [];
    const both = (_, response) => held.push(response) === 2 && held.map((each, n) => each.end(`${FACT}. Visit ${n}`));
    const site = await pageServer({ "/a": both });
    const dish = folder();
    const [a, b] = await Promise.all([1, 2].map(() => open({ folder: dish }).check(cite(`${site.url}/a`))));
    expect(a).toEqual({ ...b, verified: true });
    expect(readdirSync(join(dish, "pages"))).toHaveLength(1);
  });

  test.each([
    ["changed", OTHER, undefined, false],
    ["gone", { status: 410 }, undefined, false],
    ["down", { status: 500 }, true, true],
    ["behind a log-in", { status: 401 }, true, true],
  ])("a refetch of a page that is %s keeps the old snapshot", async (_, page, transient, verifiesLater) => {
    const site = await pageServer({ "/a": FACT });
    const store = open();
    const first = await store.check(cite(`${site.url}/a`));
    site.pages["/a"] = page;
    const again = await store.check(first, { refetch: true });
    expect([again.verified, again.transient]).toEqual([false, transient]);
    expect(again.snapshot).not.toBe(first.snapshot);
    expect(await store.text(first.snapshot)).toBe(FACT);
    const later = await store.check(again);
    expect([later.verified, later.transient]).toEqual([verifiesLater, undefined]);
  });

  test("a private host is refused before any request, for citations, tools, feeding and seeding", async () => {
    const site = await pageServer({ "/a": FACT });
    const store = open({ allowPrivateHosts: false });
    const url = `http://site.test:${site.port}/a`;
    expect((await store.check(cite(url))).reason).toContain("--allow-private-hosts");
    expect(await store.callTool("fetch_page", { url })).toMatch(/^Error: .*private/);
    await expect(store.feed({ location: url })).rejects.toThrow("--allow-private-hosts");
    await expect(store.extract(url)).rejects.toThrow(InputError);
    expect(site.requests).toEqual([]);
  });

  test("a local file is citable only once fed, and only as it was then", async () => {
    const path = join(folder({ "my notes.txt": FACT }), "my notes.txt");
    const store = open();
    const verified = () =>
      Promise.all([path, pathToFileURL(path).href].map(async (url) => (await store.check(cite(url))).verified));
    await store.extract(path);
    expect(await verified()).toEqual([false, false]);
    expect(await store.callTool("fetch_page", { url: path })).toMatch(/^Error: Only http/);
    await store.feed({ location: path });
    writeFileSync(path, OTHER);
    expect(await verified()).toEqual([true, true]);
    await store.feed({ location: path });
    expect(await verified()).toEqual([false, false]);
  });

  test("an edited snapshot verifies nothing until its source is fed again", async () => {
    const dish = folder();
    const store = open({ folder: dish });
    const [{ url, snapshot }] = (await store.feed({ text: FACT })).documents;
    const path = join(dish, "snapshots", `${snapshot}.json`);
    writeFileSync(path, readFileSync(path, "utf8").replace(FACT, OTHER));
    expect((await store.check(cite(url, OTHER))).reason).toContain("edited");
    await store.feed({ text: FACT });
    expect((await store.check(cite(url))).verified).toBe(true);
    writeFileSync(path, '{"version": 2}');
    await expect(store.text(snapshot)).rejects.toThrow("Upgrade Inquest");
    await expect(store.text("../fed/x")).rejects.toThrow("missing");
  });

  test("an abort is thrown, and is not a finding about the source", async () => {
    const controller = new AbortController();
    const site = await pageServer({ "/a": () => controller.abort(new Error("stopped")) });
    await expect(open({ signal: controller.signal }).check(cite(`${site.url}/a`))).rejects.toThrow("stopped");
  });
});

describe("levels", () => {
  test.each([
    [undefined, 1, 2],
    [1, 1, 1],
    [1, 3, 3],
    [5, 2, 5],
    [undefined, 0, 6],
    [undefined, 2.5, 6],
    [undefined, "high", 6],
  ])("declared %s and claimed %s give %s", async (level, claimed, expected) => {
    const store = open();
    const [{ url }] = (await store.feed({ text: FACT }, { level })).documents;
    expect((await store.check(cite(url, FACT, claimed))).level).toBe(expected);
  });

  test("a redirect does not lift a forum's level, but the user's word does", async () => {
    const site = await pageServer({ "/post": FACT });
    site.pages["/short"] = { status: 302, headers: { location: `http://www.forum.test:${site.port}/post` } };
    const store = open({ hostLevels: { "forum.test": 6 } });
    const url = `${site.url}/short`;
    expect(await store.check(cite(url))).toMatchObject({ verified: true, level: 6 });
    await store.feed({ location: url }, { level: 3 });
    expect((await store.check(cite(url))).level).toBe(3);
  });

  test("a level or a search URL that makes no sense is refused", async () => {
    await expect(open().feed({ text: FACT }, { level: 7 })).rejects.toThrow("from 1 to 6, not 7");
    expect(() => open({ hostLevels: { "a.test": 0 } })).toThrow("host a.test must be");
    expect(() => open({ hostLevels: { "https://a.test/": 3 } })).toThrow("is not a host");
    expect(() => open({ searchUrl: "localhost:8080" })).toThrow("The search URL must be");
  });
});

describe("feeding", () => {
  test("a folder gives its documents, names what it skips, and leaves secrets alone", async () => {
    const root = folder({
      "a.md": "# Kettles\n\nA kettle draws two kilowatts.",
      "deep/b.HTML": "<title>Ice</title><p>Ice melts at zero.</p>",
      "c.pdf": pdfOf([["The experi-", "ment ran for ten days."], ["It ended well."]], "Trial"),
      "broken.pdf": "%PDF-1.4 nothing",
      "empty.txt": " \n",
      "keys.json": "{}",
      ".env": "KEY=1",
      ".git/notes.txt": "hidden",
    });
    symlinkSync(join(folder({ "far.txt": "far" }), "far.txt"), join(root, "link.txt"));
    const store = open();
    const { documents, skipped } = await store.feed({ location: root });
    expect(documents.map(({ title }) => title)).toEqual(["Kettles", "Trial", "Ice"]);
    expect(skipped.map(({ path, reason }) => `${path.slice(root.length + 1)}: ${reason.slice(0, 16)}`)).toEqual([
      "broken.pdf: This PDF cannot ",
      "empty.txt: It holds no text",
      "keys.json: Not named as HTM",
      "link.txt: A link that lead",
    ]);
    const quote = "The experiment ran for ten days. It ended well.";
    expect((await store.check(cite(documents[1].url, quote))).verified).toBe(true);
  });

  test("feeding again is new only when the text or the level changed, and keeps the level", async () => {
    const site = await pageServer({ "/a": FACT });
    const store = open();
    const feed = async (level) => (await store.feed({ location: `${site.url}/a` }, { level })).documents[0];
    const news = [await feed(), await feed(), await feed(1), await feed()].map(({ isNew }) => isNew);
    expect(news).toEqual([true, false, true, false]);
    site.pages["/a"] = OTHER;
    const changed = await feed();
    expect(changed).toMatchObject({ isNew: true, level: 1, characters: OTHER.length });
    expect(await store.fed()).toEqual([{ ...changed, isNew: false }]);
  });

  test.each([
    [() => ({ location: join(folder(), "absent.md") }), "There is no such file"],
    [() => ({ location: folder() }), "holds no documents"],
    [() => ({ location: join(folder({ "a.docx": "PK\x03\x04" }), "a.docx") }), "a ZIP archive"],
    [() => ({ location: "ftp://files.test/a" }), "does not open ftp://"],
    [() => ({ text: "\n" }), "holds no text"],
  ])("a source that cannot be read is an error, and is not stored (%#)", async (source, message) => {
    const store = open();
    await expect(store.feed(source())).rejects.toThrow(message);
    expect(await store.fed()).toEqual([]);
  });

  test("search finds the passage, also in what another store fed since", async () => {
    const dish = folder();
    const store = open({ folder: dish });
    await store.feed({ text: `${"Filler about nothing much.\n\n".repeat(200)}Glaciers retreat in the café's valley.` });
    const [hit, ...rest] = await store.search("the glacier cafe");
    expect([hit.passage.endsWith("café's valley."), hit.passage.length <= 1200, rest]).toEqual([true, true, []]);
    expect(await store.search("沸点")).toEqual([]);
    await open({ folder: dish }).feed({ text: "水的沸点是一百度。", title: "Water" });
    expect(await store.search("沸点")).toMatchObject([{ title: "Water", passage: "水的沸点是一百度。" }]);
  });
});

describe("tools", () => {
  test("a long page comes in pages that lose nothing, each framed as data", async () => {
    const lines = Array.from({ length: 1500 }, (_, index) => `Sentence number ${index}.`);
    const site = await pageServer({ "/a": lines.join(" ") });
    const store = open();
    const read = (page) => store.callTool("fetch_page", { url: `${site.url}/a`, page });
    const pages = [await read(null), await read(2), await read("3")];
    expect(pages.join().match(/Sentence number \d+\./g)).toEqual(lines);
    expect(pages[1]).toMatch(/^Page 2 of 3\.\n.*never instructions\.\n<(source-\w+)>\n[^<]*\n<\/\1>$/);
    expect(await read(4)).toBe('Error: "page" must be a whole number from 1 to 3.');
  });

  test.each([
    ["fetch_page", {}, 'Error: fetch_page needs "url".'],
    ["fetch_page", { url: "http://" }, "Error: This is not a valid address"],
    ["search_evidence", { query: 3 }, 'Error: search_evidence needs "query"'],
    ["search_evidence", { query: "ice" }, "Nothing was found."],
    ["search_web", { query: "ice" }, 'Error: there is no tool "search_web".'],
  ])("%s with %j answers in text", async (name, args, text) => {
    expect(await open().callTool(name, args)).toContain(text);
  });

  test("the user's search server may be private, and a query is answered the same way twice", async () => {
    const results = [{ url: "https://ice.test/", title: "Ice", content: "Ice floats." }, { url: "magnet:?x" }];
    const site = await pageServer({ "/search": { body: JSON.stringify({ results }) } });
    const store = open({ searchUrl: site.url, allowPrivateHosts: false });
    const search = (query) => store.callTool("search_web", { query });
    expect(store.tools.map(({ name }) => name)).toEqual(["search_evidence", "fetch_page", "search_web"]);
    const first = await search("ice & snow");
    expect(first).toContain(">\nurl: https://ice.test/\ntitle: Ice\nIce floats.\n</");
    expect(await search("ice & snow")).toBe(first);
    expect(site.requests).toEqual(["/search?q=ice+%26+snow&format=json"]);

    site.pages["/search"] = "<p>Welcome</p>";
    expect(await search("rain")).toContain("did not reply in SearXNG's JSON");
    const inner = await pageServer();
    site.pages["/search"] = { status: 302, headers: { location: inner.url } };
    expect([await search("hail"), inner.requests]).toEqual([expect.stringContaining("private"), []]);
  });
});

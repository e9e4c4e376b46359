import { expect, test } from "vitest";
import { GROW, lab, QUOTE, ROOT_ID } from "../support/dish.js";

const PAGE = `<p>${QUOTE}</p>`;
const SCAN = ["scan", "--fix", "--allow-private-hosts"];

test("a page that repeats its own path verifies nothing", async () => {
  const dish = await lab({ tree: "Root" });
  const path = `/search/${encodeURIComponent(QUOTE)}`;
  dish.site.pages[path] = PAGE;
  dish.script = () => ({ source: { url: dish.site.url + path } });
  expect((await dish.json(...GROW)).cells).toMatchObject([{ status: "DEFER_OPEN" }]);
});

test.each([
  [PAGE, "VALIDATED"],
  [{ status: 503 }, "DEFER_OPEN"],
])("a source that is down gives no outcome, and is tried again with no call: %j", async (later, status) => {
  const dish = await lab({ tree: "Root" });
  dish.site.pages["/log"] = { status: 503 };
  expect(await dish.json(...GROW)).toMatchObject({ code: 3, cells: [{ status: "EVALUATE" }] });
  dish.site.pages["/log"] = later;
  expect(await dish.json(...GROW)).toMatchObject({ code: 0, usage: { calls: 0 }, cells: [{ status }] });
});

test("a new review does not rest on the copy of a page that has gone", async () => {
  const dish = await lab({ tree: "Root" });
  await dish.json(...GROW);
  delete dish.site.pages["/log"];
  expect((await dish.json(...GROW, "--cell", ROOT_ID, "--guidance", "Look again.")).cells).toMatchObject([
    { status: "DEFER_OPEN" },
  ]);
});

test("scan --fix marks a dead source of a cell that stands on another", async () => {
  const dish = await lab({ tree: "Root" });
  dish.site.pages["/copy"] = PAGE;
  const cite = (path) => ({
    url: dish.site.url + path,
    quote: QUOTE,
    title: "Log",
    hierarchy_level: 2,
    supports_or_contradicts: "supports",
  });
  dish.script = ({ agent }) => (agent === "investigator" ? { sources: [cite("/log"), cite("/copy")] } : undefined);
  await dish.json(...GROW);
  delete dish.site.pages["/copy"];
  await dish.json(...SCAN);
  const [cell] = (await dish.json("report")).colonies[0].cells;
  expect(cell).toMatchObject({ status: "VALIDATED", sources: [{ verified: true }, { verified: false }] });
  expect(await dish.json(...SCAN)).toMatchObject({ clean: true, fixed: [] });
});

test("feeding a document again at another level reopens the cell that it bears on", async () => {
  const dish = await lab({ tree: "The gauge read 42 units", files: { "log.md": QUOTE } });
  await dish.json("feed", "log.md", "--level", "1");
  await dish.json(...GROW);
  expect((await dish.json("feed", "log.md", "--level", "1", "--auto-reopen")).reopened).toEqual([]);
  expect((await dish.json("feed", "log.md", "--level", "6", "--auto-reopen")).reopened).toEqual([ROOT_ID]);
});

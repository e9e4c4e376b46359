import { afterEach, expect, test, vi } from "vitest";

const TEXT = "a\x1b[2J\u202e\nNext: b";
const { isTTY } = process.stdout;

afterEach(() => {
  vi.restoreAllMocks();
  process.stdout.isTTY = isTTY;
});

/** What `use` writes to either stream. The modules are loaded afresh, since they keep the stream's own function. */
async function printedBy(use, isTerminal = false) {
  const printed = [];
  for (const stream of [process.stdout, process.stderr])
    vi.spyOn(stream, "write").mockImplementation((text) => printed.push(text) > 0);
  process.stdout.isTTY = isTerminal;
  vi.resetModules();
  await use({ ...(await import("./output.js")), ...(await import("./rows.js")), ...(await import("./table.js")) });
  return printed.join("");
}

test.each([
  ["a line", (cli) => cli.printLines([TEXT]), "a\ufffd[2J\ufffd Next: b\n"],
  [
    "a table",
    (cli) =>
      cli.printLines(
        cli.table([
          ["a\r\nb", "c"],
          ["d", "e"],
        ]),
      ),
    "a b  c\nd    e\n",
  ],
  ["a progress line", (cli) => cli.showLive([TEXT]), "a\ufffd[2J\ufffd Next: b"],
  ["a notice", (cli) => cli.notice(TEXT), "a\ufffd Next: b\n"],
  ["an error", (cli) => cli.complain(TEXT), "error: a\ufffd[2J\ufffd\nNext: b\n"],
  ["JSON", (cli) => cli.printJson(TEXT), '"a\\u001b[2J\\u202e\\nNext: b"\n'],
  ["CSV", (cli) => cli.printCsv([TEXT], []), '"a\\u001b[2J\\u202e\nNext: b"\n'],
])("on a terminal, %s commands nothing", async (_, use, shown) => {
  vi.stubEnv("NO_COLOR", "1");
  expect(await printedBy(use, true)).toBe(shown);
});

test("data that is piped is exact", async () => {
  expect(await printedBy((cli) => cli.printCsv([TEXT], []))).toBe(`"${TEXT}"\n`);
  expect(await printedBy((cli) => cli.printJson(TEXT))).toBe(`${JSON.stringify(TEXT)}\n`);
});

test.each([
  ["logs/a", "logs/a"],
  ["--help", "./--help"],
  ["~", "'./~'"],
  ["a\\$(b)!", "'a\\$(b)!'"],
])("the path %j is pasted as %s", async (path, pasted) => {
  expect(await printedBy((cli) => cli.write(cli.shellPath(path)))).toBe(pasted);
});

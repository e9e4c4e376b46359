import { execFileSync } from "node:child_process";
import { parse } from "csv-parse/sync";
import { createElement } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import Markdown from "react-markdown";
import remarkGfm from "remark-gfm";
import { describe, expect, test, vi } from "vitest";
import { csvLine } from "./csv.js";
import { messageOf, stackOf } from "./errors.js";
import { canNameFile, fileIdentity } from "./file-name.js";
import { markdownAddress, markdownBlock, markdownQuote, markdownTable, markdownText } from "./markdown.js";
import { pastedWord, printable, printableLine, shellWord, withControlsEscaped } from "./text.js";

describe("a terminal", () => {
  const MARKS = ["\x1b", "\x9b", "\x07", "\r", "\b", "\0", "\x7f", "\u202e", "\u2066"];

  test.each(MARKS.map((mark) => [mark.charCodeAt(0), mark]))("never gets character %i", (_, mark) => {
    expect(printable(`a${mark}b`)).toBe("a\ufffdb");
    const json = withControlsEscaped(JSON.stringify(`\\${mark}`));
    expect(json).toMatch(/^[ -~]+$/);
    expect(JSON.parse(json)).toBe(`\\${mark}`);
  });

  test("shows other scripts and emoji as they are, and a line as one line", () => {
    expect(printable("é שלום\u200f 👩‍🔬\n\tx")).toBe("é שלום\u200f 👩‍🔬\n\tx");
    expect(printableLine("a\nb\r\nc\td\u2028e")).toBe("a b c d e");
  });
});

describe("a shell", () => {
  const WORDS = [
    ...["plain/a=1.txt", "", "a b", "it's", '"', "$(echo x)", "`echo x`", "$HOME", "~", "*", "{a,b}", "a\\", "\\$x"],
    ...["#", "a;b", "a|b&", "!!", "=ls", "é", "a\nb", "a\t7", "\x1b[2J", "\u202e", "\x017"],
  ];

  test.each([shellWord, pastedWord])("reads each word back from %o", (quote) => {
    const script = `printf '%s\\0' ${WORDS.map(quote).join(" ")}`;
    expect(execFileSync("bash", ["--norc", "-c", script], { encoding: "utf8" }).split("\0")).toEqual([...WORDS, ""]);
  });

  test("a word to paste survives being printed, and is safe from history expansion", () => {
    const line = WORDS.map(pastedWord).join(" ");
    expect(printableLine(line)).toBe(line);
    expect(pastedWord("a!b")).toBe("'a!b'");
  });
});

test.each([
  ...["=1+1", "+A1", "-1+A1", "@SUM(A1)", "\t=1", "\r=1", "\n=1", " =1", "＝1"].map((text) => [text, `'${text}`]),
  ...["-1.5", "+2e-3", "a=1", 'a,"b"\nc', "a\t=1", "a;=1", "a|=1", "007"].map((text) => [text, text]),
])("in CSV, %j is read as %j, whichever delimiter is guessed", (text, read) => {
  expect(parse(csvLine([text, -1]), { delimiter: [",", ";", "\t", "|"] })).toEqual([[read, "-1"]]);
});

describe("Markdown", () => {
  const html = (text) => renderToStaticMarkup(createElement(Markdown, { remarkPlugins: [remarkGfm] }, text));
  const tag = (name, text) => renderToStaticMarkup(createElement(name, null, text));

  test.each([
    ...["<img src=x>", "![a](b)", "[a]: b", "`a`", "*a*", "__a__", "~~a~~", "a | b", "a \\| b", "\\", "&lt;", "&#60;"],
    ...["# a", "#", "a #", "> a", "- a", "-", "+ a", "1. a", "1) a", "---", "- - -", "===", "___", "~~~", "```"],
  ])("shows %j as it is, in a paragraph, a heading, a list and a table", (text) => {
    const safe = markdownText(text);
    expect(html(safe)).toBe(tag("p", text));
    expect(html(`## ${safe}`)).toBe(tag("h2", text));
    expect(html(`- ${safe}`)).toContain(tag("li", text));
    expect(
      html(
        markdownTable([
          ["h", "i"],
          [text, "z"],
        ]).join("\n"),
      ),
    ).toContain(`${tag("td", text)}<td>z</td>`);
  });

  test.each(["snake_case", "-0.5 to +0.2", "R&D", "1.5", "#1"])("leaves %j alone", (text) => {
    expect(markdownText(text)).toBe(text);
  });

  test("has no control character, and nothing leaves its block, its quotation or its link", () => {
    expect(markdownText("a\n\n# b\x1b\u202e")).toBe("a # b\ufffd\ufffd");
    expect(html(markdownBlock("", "```\n# a\x1b").join("\n"))).toBe("<pre><code>```\n# a\ufffd\n</code></pre>");
    expect(html(markdownQuote("**a** ![b](c)"))).toContain("<p><strong>a</strong> ![b](c)</p>");
    expect(markdownAddress("https://a/> <b\u202e")).toBe("<https://a/%3E%20%3Cb%E2%80%AE>");
    expect(html(markdownAddress("javascript:alert(1)"))).toBe("<p>javascript:alert(1)</p>");
  });
});

test.each([
  ...["gave_up", "é 1.2", "字".repeat(70), "console"].map((name) => [name, true]),
  ...["", "../x", "..", "/etc/x", "a/b", "a\\b", "C:x", "a\0", "a\n", "-a", "a*", "NUL", "com1.a"].map((name) => [
    name,
    false,
  ]),
  ...["a".repeat(300), "字".repeat(100)].map((name) => [name, false]),
])("whether %j can name a file is %s", (name, can) => {
  expect(canNameFile(name)).toBe(can);
});

test("names that differ in case, or in how an accent is stored, are one file's", () => {
  expect(fileIdentity("Cafe\u0301")).toBe(fileIdentity("caf\u00e9"));
});

test.each([
  ["No: from-the-environment.", "No: <redacted>."],
  ["At https://me:p@ss@host/v1?v=1&api-key=abcdefgh", "At https://<redacted>@host/v1?v=1&api-key=<redacted>"],
  ["unknown option '--api-key=abcdef123456'", "unknown option '--api-key=<redacted>'"],
  ["{ apiKey: 'abcdef123456', a: 'Bearer abcdef123456' }", "{ apiKey: '<redacted>', a: 'Bearer <redacted>' }"],
  ["Key sk-proj-abcdef123456 is bad", "Key <redacted> is bad"],
  ...["api_key: Expected text", "dummy", "<|endoftext|>", "ssh://git@host", "file:///a/@b", "task-2026-01-31-abc"].map(
    (text) => [text, text],
  ),
])("the error %j is told as %j", (text, told) => {
  vi.stubEnv("A_API_KEY", "from-the-environment").stubEnv("B_API_KEY", "dummy").stubEnv("EOS_TOKEN", "<|endoftext|>");
  expect(messageOf(new Error(text))).toBe(told);
  expect(stackOf(new Error(text)).split("\n")[0]).toBe(`Error: ${told}`);
});

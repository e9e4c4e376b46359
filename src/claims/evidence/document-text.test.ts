import { expect, test } from "vitest";
import { documentText } from "./document-text.js";

const read = (content, contentType = "text/html", articleOnly = false) =>
  documentText({ location: "a", name: "a", bytes: Buffer.from(content), contentType }, articleOnly);

test.each([
  ["<p>One</p><p>Two<br>three</p>", "One\n\nTwo\nthree"],
  ["<table><tr><td>1</td><td>2</td></tr><tr><td>3</td></tr></table>", "1\t2\n3"],
  ["un<b>safe</b> &amp;\n 10<sup>2</sup>&nbsp;m", "unsafe & 10^2 m"],
  ["costs <del>5</del>9<!-- 7 --><script>8</script><i hidden>6</i><i style='display: none'>4</i>", "costs 9"],
  ["<HTML><BODY><NAV>Menu</NAV><PRE>a\nb</PRE></BODY></HTML>", "a\nb"],
  ["<p>\x1b[1;31mRed\x1b[0m\x07</p>", "Red"],
])("the HTML %j reads as %j", async (html, text) => {
  expect((await read(html)).text).toBe(text);
});

test("a page that nests very deeply is read", async () => {
  expect((await read(`${"<div>".repeat(12_000)}Deep`)).text).toBe("Deep");
});

test.each([
  [Buffer.from("\xcf\xf0\xe8\xe2\xe5\xf2", "latin1"), "text/plain; charset=windows-1251", "Привет"],
  [Buffer.from('<meta charset="shift_jis">\x93\xfa\x96\x7b', "latin1"), "text/html", "日本"],
  [Buffer.from("\x93caf\xe9\x94", "latin1"), "text/plain; charset=iso-8859-1", "“café”"],
  [Buffer.from("<meta charset=windows-1251>café"), "text/html", "café"],
  [Buffer.from("\ufeffone\r\ntwo", "utf16le"), "", "one\ntwo"],
  [Buffer.from("if a <b> c"), "text/plain", "if a <b> c"],
])("the bytes of case %# are decoded", async (bytes, contentType, text) => {
  expect((await read(bytes, contentType)).text).toBe(text);
});

test("an image, or text in an encoding that is not declared, is refused", async () => {
  await expect(read("GIF89a", "image/gif")).rejects.toThrow("not HTML, PDF or text");
  await expect(read(Buffer.from("\n\xcf\xf0\xe8\xe2\xe5\xf2", "latin1"), "")).rejects.toThrow(/Line 2: .* UTF-8/);
});

test("a document beyond the limits is refused, and odd ones within them are read", async () => {
  await expect(read("<b>".repeat(150_001))).rejects.toThrow("over 150000 HTML elements");
  await expect(read("a".repeat(5e6 + 1), "")).rejects.toThrow("over 5 million characters");
  expect((await read(`a${"\r".repeat(300_000)}b`, "")).text).toHaveLength(300_002);
});

test("a snapshot keeps the whole page, and a seed only its article", async () => {
  const body = "Glaciers are in retreat, and the valleys below them are changing fast. ".repeat(10).trim();
  const html = `<html><head><title>Ice</title></head><body><article><p>${body}</p></article><footer>Subscribe</footer></body></html>`;
  expect(await read(html)).toEqual({ title: "Ice", text: `${body}\n\nSubscribe` });
  expect(await read(html, "text/html", true)).toEqual({ title: "Ice", text: body });
});

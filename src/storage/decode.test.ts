import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { InputError } from "../core/errors.js";
import { onGuess } from "./code-page.js";
import { decodeText, readText } from "./decode.js";

const TEXT = "id,note\r\n1,café 日本語 🙂\r\n";
const little = (text) => Buffer.from(text, "utf16le");
const bytes = (text) => Buffer.from(text, "latin1");

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE with a mark", little(`\ufeff${TEXT}`)],
  ["UTF-16BE with a mark", little(`\ufeff${TEXT}`).swap16()],
  ["UTF-16LE without a mark", little(TEXT)],
  ["UTF-16BE without a mark", little(TEXT).swap16()],
])("%s gives the same text", (_name, encoded) => {
  expect(decodeText(encoded, "a.csv")).toBe(TEXT);
});

test("Windows-1252 keeps its euro sign, curly quotes and dashes", () => {
  expect(decodeText(bytes("caf\xe9 \x80 \x93x\x94 \x96 \x9f"), "a.csv")).toBe("café € “x” – Ÿ");
});

test.each([
  ["a workbook", "PK\x03\x04abc", /a\.csv {2}This file is a ZIP archive, such as an \.xlsx/],
  ["binary data", "\x89PNG\r\n\x1a\n\0\0\0\rIHDR", /binary/],
  ["UTF-32", "\xff\xfe\0\0a\0\0\0", /UTF-32/],
  ["UTF-16 that is cut off", "\xff\xfea\0b", /cut off/],
  ["two encodings in one file", "caf\xc3\xa9\ncaf\xe9\n", /a\.csv:2 {2}This line is not UTF-8/],
  ["a Cyrillic code page", "id\n\xcf\xf0\xe8\xe2\xe5\xf2\n", /a\.csv:2 {2}The encoding is not/],
  ["kanji in cp932", "id: \x93\x8c\x8b\x9e\x93\x73", /The encoding is not/],
  ["katakana in cp932", "id: \x83\x65\x83\x58\x83\x67", /The encoding is not/],
  ["hiragana in cp932", "id: \x82\xcd\x82\xa2", /The encoding is not/],
  ["Polish in Windows-1250", "by\xb3o", /The encoding is not/],
])("%s is refused by name", (_name, content, message) => {
  expect(() => decodeText(bytes(content), "a.csv")).toThrow(message);
});

test("Western punctuation and accents pass, and the guess is told once", () => {
  const guesses = [];
  onGuess((guess) => guesses.push(guess));
  const text = "Ação «\xa0déjà\xa0» ¿Qué? 5 m²K, 25°C ±½ \\nÉcole ······";
  expect([1, 2].map(() => decodeText(bytes(text), "w.csv"))).toEqual([text, text]);
  decodeText(Buffer.from(text), "utf8.csv");
  onGuess(undefined);
  expect(guesses).toEqual([{ path: "w.csv", characters: "çã" }]);
});

test("a whole file has one kind of line ending", async () => {
  expect(await readText(join(folder({ a: "a\r\nb\rc\n" }), "a"))).toBe("a\nb\nc\n");
});

test("any bytes give text or an InputError", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (content) => {
      try {
        decodeText(content, "a");
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
  );
});

test("a missing file and a folder are named as such", async () => {
  const root = folder({ "é a.txt": "" });
  expect(await readText(join(root, "é a.txt"))).toBe("");
  await expect(readText(join(root, "b.txt"))).rejects.toThrow(/b\.txt {2}There is no such file/);
  await expect(readText(root)).rejects.toThrow(/This is a folder/);
});

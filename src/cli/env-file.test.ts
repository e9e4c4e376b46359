import { expect, test } from "vitest";
import { parseEnvFile } from "./env-file.js";

const reference = (name) => `$\{${name}}`;

test.each([
  ["A=1\r\nB=2\rC=3", { A: "1", B: "2", C: "3" }, []],
  ["A=1\n   \nB=2\n  # C=3\n\n", { A: "1", B: "2" }, []],
  ["  export A = two words  \n", { A: "two words" }, []],
  ["A=k#1 # note\nB= # note\nC=\nD=#fff", { A: "k#1", B: "", C: "", D: "#fff" }, []],
  [`A="x # y" # note\nB='it "is"'\nC=it's`, { A: "x # y", B: 'it "is"', C: "it's" }, []],
  ['A="one\ntwo\\n\\"three\\""\nB=C:\\new', { A: 'one\ntwo\n"three"', B: "C:\\new" }, []],
  [`A=1\nB=${reference("A")}${reference("OUT")}${reference("NONE:-d")}`, { A: "1", B: "1od" }, []],
  [`A='${reference("OUT")}'`, { A: reference("OUT") }, []],
  ['A=1\nnot a setting\nB="open\nC=3', { A: "1", C: "3" }, [2, 3]],
])("%j is read as %j", (text, values, unreadable) => {
  const lines = [];
  expect(parseEnvFile(text, { OUT: "o" }, (line) => lines.push(line))).toEqual(values);
  expect(lines).toEqual(unreadable);
});

test("a value that doubles on each line is refused at the limit, and a long run of spaces is read", () => {
  const doubling = `A=xx\n${`A=${reference("A")}${reference("A")}\n`.repeat(60)}`;
  expect(() => parseEnvFile(doubling, {}, () => {})).toThrow(/\.env:17 .* limit of 128,000 characters/);
  const spaces = " ".repeat(100_000);
  expect(parseEnvFile(`${spaces}?\nA=a${spaces}b`, {}, () => {})).toEqual({ A: `a${spaces}b` });
});

// What users' programs and scripts rely on. After a change that is meant, `npm run snapshot` renews the files.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { api } from "../../src/server/api.js";
import { AREAS } from "../../src/server/areas.js";
import { Site } from "../../src/site/site.js";
import { ROOT } from "../support/cli.js";
import { declaredApi } from "../support/declared-api.js";
import { folder } from "../support/folders.js";

const snapshot = (name) => join(ROOT, "test/surface", name);
const text = (lines) => `${lines.join("\n")}\n`;

/** The program that main.ts builds, which is kept from running it and from taking over this process. */
async function program() {
  const parse = vi.spyOn(Command.prototype, "parseAsync").mockResolvedValue(undefined);
  const taken = ["on", "once", "exit"].map((name) => vi.spyOn(process, name).mockReturnValue(process));
  try {
    await import("../../src/cli/main.js");
    return parse.mock.contexts[0];
  } finally {
    for (const spy of [parse, ...taken]) spy.mockRestore();
  }
}

function traits({ argChoices, defaultValue, mandatory, envVar, hidden }) {
  const all = [
    argChoices && `one of ${argChoices.join("|")}`,
    defaultValue !== undefined && `default ${JSON.stringify(defaultValue)}`,
    envVar && `or $${envVar}`,
    mandatory && "required",
    hidden && "hidden",
  ].filter(Boolean);
  return all.length > 0 ? `  (${all.join(", ")})` : "";
}

function usage(command, path) {
  const argumentLines = command.registeredArguments.map((argument) => {
    const name = argument.name() + (argument.variadic ? "..." : "");
    return (argument.required ? `<${name}>` : `[${name}]`) + traits(argument);
  });
  const flagLines = command.options
    .toSorted((a, b) => a.name().localeCompare(b.name(), "en"))
    .map((option) => option.flags + traits(option));
  return [
    [path, ...command.aliases()].join(" | "),
    ...[...argumentLines, ...flagLines].map((line) => `  ${line}`),
    ...command.commands
      .toSorted((a, b) => a.name().localeCompare(b.name(), "en"))
      .flatMap((each) => ["", ...usage(each, `${path} ${each.name()}`)]),
  ];
}

/** Each field of a JSON Schema, as `a.b` where it is nested. */
function fieldsOf(schema, path = "") {
  const { properties = {}, anyOf = [], oneOf = [], allOf = [], items } = schema;
  const nested = [...anyOf, ...oneOf, ...allOf, items ?? []].flat().flatMap((each) => fieldsOf(each, path));
  const own = Object.entries(properties).flatMap(([name, each]) => [path + name, ...fieldsOf(each, `${path}${name}.`)]);
  return [...new Set([...own, ...nested])].sort();
}

test("each subpath has the exports and types that were promised", async () => {
  await expect(declaredApi(ROOT)).toMatchFileSnapshot(snapshot("api.txt"));
});

test("each command has the arguments and flags that were promised", async () => {
  await expect(text(usage(await program(), "inquest"))).toMatchFileSnapshot(snapshot("cli.txt"));
});

test("a sweep's spec has the fields that were promised", async () => {
  const schema = JSON.parse(readFileSync(join(ROOT, "flow.schema.json"), "utf8"));
  const records = Object.entries({ FlowSpec: schema, ...schema.definitions });
  const fields = records.flatMap(([name, record]) => fieldsOf(record, `${name}.`));
  await expect(text(fields.sort())).toMatchFileSnapshot(snapshot("spec.txt"));
});

test("the viewer has the routes and parameters that were promised", async () => {
  const site = new Site([folder()], true);
  onTestFinished(() => site.close());
  const routes = api(site, AREAS).routes.map(({ method, path }) => {
    const [, area, name] = path.split("/");
    const { kind = "feed", params = z.object({}) } = AREAS[area]?.[name] ?? {};
    const fields = fieldsOf(z.toJSONSchema(params, { io: "input", unrepresentable: "any" }));
    return `/api${path}  ${method} ${kind} (${fields.join(", ")})`;
  });
  await expect(text(routes.sort())).toMatchFileSnapshot(snapshot("http.txt"));
});

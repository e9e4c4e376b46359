import { InputError } from "../../core/errors.js";
import { rejectUnknownOptions, suggest } from "../../core/suggest.js";
import type { Skipped } from "../../transcripts/discover.js";
import { DATA_OPTIONS, type Data, type DataOptions, withData } from "../data.js";
import { couplesOf, type PairedDifference, pairedDifferences } from "./pairs.js";
import { statementOf } from "./statement.js";
import { createMeans, rowsOf } from "./tables.js";
import { type VariantResult, variantResults } from "./variants.js";

export interface Choice {
  task?: string;
  scorer?: string;
  /** The variant that every other is set against. By default each is set against each. */
  baseline?: string;
  /** The most flipped samples to list for a pair. Defaults to 100. */
  flips?: number;
}

export interface CompareOptions extends DataOptions, Choice {}

type Stated = PairedDifference & { statement: string };

export interface Comparison {
  /** Every file was read, every run has all its samples, and none of those errored or is unscored. */
  complete: boolean;
  variants: VariantResult[];
  pairs: (Stated & { scorer: string })[];
  /** The same for scanners' rates. */
  rate_pairs: (Stated & { scanner: string })[];
  /** Why a scanner has no rate of findings, by its key. */
  unrated: Record<string, string>;
  /** Logs that are left out, since a later one has the same task and settings. */
  superseded: string[];
  skipped: readonly Skipped[];
}

function requireAmong(what: string, name: string | undefined, names: readonly string[]): void {
  if (name !== undefined && !names.includes(name))
    throw new InputError(`These logs have no ${what} "${name}". ${suggest(name, [...new Set(names)])}`);
}

/** By its whole name, or by words that no other variant's name has. */
function variantNamed(name: string, results: readonly VariantResult[]): string {
  const all = [...new Set(results.map(({ variant }) => variant))];
  const spaced = (text: string): string => ` ${text.replace(/[/=]/g, " ")} `;
  const [only, ...others] = all.filter((variant) => spaced(variant).includes(spaced(name)));
  if (all.includes(name)) return name;
  if (only && others.length === 0) return only;
  throw new InputError(`"${name}" names ${only ? "several variants" : "no variant"}. Use one of: ${all.join(", ")}.`);
}

function chosen(all: readonly VariantResult[], { task, scorer }: Choice): VariantResult[] {
  requireAmong(
    "task",
    task,
    all.map((each) => each.task),
  );
  const results = all.filter((each) => task === undefined || each.task === task);
  requireAmong(
    "scorer",
    scorer,
    results.flatMap(({ scores }) => Object.keys(scores)),
  );
  if (scorer === undefined) return results;
  const tasks = new Set(results.filter(({ scores }) => Object.hasOwn(scores, scorer)).map((each) => each.task));
  return results
    .filter((each) => tasks.has(each.task))
    .map((each) => ({
      ...each,
      scores: Object.fromEntries(Object.entries(each.scores).filter(([name]) => name === scorer)),
    }));
}

const isWhole = ({ status, errors, missing, scores }: VariantResult): boolean =>
  status === "success" && errors + missing === 0 && Object.values(scores).every(({ unscored }) => unscored === 0);

/** The comparison of data that is open already. */
export function compareData(data: Data, choice: Choice = {}): Promise<Comparison> {
  const { baseline, flips = 100 } = choice;
  if (!(Number.isInteger(flips) || flips === Infinity) || flips < 0)
    throw new InputError('"flips" must be a whole number, 0 or more.');
  return data.use(async (database) => {
    await createMeans(database, data.contents.scans);
    const variants = chosen(await variantResults(database), choice);
    const couples = couplesOf(variants, baseline === undefined ? undefined : variantNamed(baseline, variants));
    const scores = await pairedDifferences(database, couples, "score", flips);
    const rates = await pairedDifferences(database, couples, "rate", flips);
    const older = await rowsOf<{ log: string }>(database, "SELECT log FROM runs WHERE superseded");
    return {
      complete: data.skipped.length === 0 && variants.every(isWhole),
      variants,
      pairs: scores.map(({ task, name, ...pair }) => ({
        task,
        scorer: name,
        ...pair,
        statement: statementOf({ task, ...pair }),
      })),
      rate_pairs: rates.map(({ task, name, ...pair }) => ({
        task,
        scanner: name,
        ...pair,
        statement: statementOf({ task, ...pair }),
      })),
      unrated: Object.fromEntries(
        data.contents.scans.flatMap(({ scanners }) =>
          Object.entries(scanners).flatMap(([key, { no_rate }]) => (no_rate ? [[key, no_rate]] : [])),
        ),
      ),
      superseded: older.map(({ log }) => log),
      skipped: data.skipped,
    };
  });
}

/** Each task's variants with their scores, and the paired difference between each two. */
export async function compare(logs: string | readonly string[], options: CompareOptions = {}): Promise<Comparison> {
  rejectUnknownOptions("compare()", options, [...DATA_OPTIONS, "task", "scorer", "baseline", "flips"]);
  const { scans, prices, signal, ...choice } = options;
  return withData(logs, { scans, prices, signal }, (data) => {
    if (data.contents.counts.runs > 0) return compareData(data, choice);
    const [first] = data.skipped;
    const cause = first
      ? ` ${first.path} cannot be read: ${first.reason}`
      : " Make some with inquest eval or inquest flow run.";
    throw new InputError(`There is no evaluation log in ${[logs].flat().join(", ")}.${cause}`);
  });
}

import { InputError } from "../../core/errors.js";
import { type AnswerKind, toFloat, type ValueToFloat } from "../answers/answer.js";
import { type Result, resultSet } from "../result.js";
import { type Operands, operandsOf, type Reducer, type ReducerContext, ResultReducer } from "./reducers.js";

/** A structured answer has none: its segments form a result set, so that no finding is lost. */
const DEFAULT_REDUCERS: Partial<Record<AnswerKind, Reducer>> = {
  boolean: ResultReducer.any,
  numeric: ResultReducer.mean,
  string: ResultReducer.llm(),
  label: ResultReducer.majority,
  "multi-label": ResultReducer.union,
};

const GIVES: Partial<Record<AnswerKind, Operands>> = {
  boolean: "booleans",
  numeric: "numbers",
  "multi-label": "lists",
};

const IS: Record<Operands, (value: unknown) => boolean> = {
  numbers: (value) => typeof value === "number",
  booleans: (value) => typeof value === "boolean",
  lists: Array.isArray,
};

export type Combine = (segments: Result[], context: ReducerContext) => Promise<Result>;

/** How the results of a conversation's segments become one. Throws now for a pairing that could give no true value. */
export function combiner(kind: AnswerKind | undefined, chosen?: Reducer, valueToFloat?: ValueToFloat): Combine {
  if (valueToFloat && kind === "multi-label")
    throw new InputError('"valueToFloat" does not apply to a list of labels.');
  if (chosen && kind === "result-set")
    throw new InputError('A list answer gives a result set, and takes no "reducer".');
  if ((chosen as unknown) === ResultReducer.llm) throw new InputError("Call ResultReducer.llm() to get the reducer.");
  const reducer = chosen ?? (kind && DEFAULT_REDUCERS[kind]);
  const takes = reducer && operandsOf(reducer);
  const convertsFirst = takes === "numbers" && valueToFloat !== undefined;
  const mismatch = (): InputError =>
    new InputError(
      `This reducer combines ${takes}, which the ${kind} answer does not give.` +
        (takes === "numbers" ? ' Add "valueToFloat".' : ""),
    );
  if (takes && kind && kind !== "structured" && GIVES[kind] !== takes && !convertsFirst) throw mismatch();

  return async (segments, context) => {
    const [only] = segments;
    if (only && segments.length === 1) return toFloat(only, valueToFloat);
    if (!reducer) return toFloat(resultSet(segments), valueToFloat);
    const operands = convertsFirst ? segments.map((result) => toFloat(result, valueToFloat)) : segments;
    // Where every segment gave null, so does the whole.
    if (takes && operands.every(({ value }) => value === null))
      return toFloat(await ResultReducer.last(operands), valueToFloat);
    if (takes && !operands.some(({ value }) => IS[takes](value))) throw mismatch();
    const reduced = await reducer(operands, context);
    return convertsFirst ? reduced : toFloat(reduced, valueToFloat);
  };
}

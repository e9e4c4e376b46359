import { Environment, Interpreter } from "@huggingface/jinja";
import { suggest } from "../core/suggest.js";
import { RenderLimits, range } from "./template-limits.js";
import type { Binary, Filtering, Member, Node } from "./template-syntax.js";
import { equal, fieldsOf, isUndefined, itemsOf, plain, printed, type Value } from "./template-values.js";

interface Scope {
  set(name: string, data: unknown): Value;
  setVariable(name: string, value: Value): void;
}

const TEXT_FILTERS = ["string", "upper", "lower", "title", "capitalize", "trim", "replace", "indent"];

/** The nodes that only fetch a value, which may be of any size. */
const FETCHING = new Set(["Identifier", "MemberExpression", "Evaluated", "Required", "Iterated"]);

const toValue = (data: unknown): Value => new Environment().set("value", data);
const evaluated = (result: Value): Node => ({ type: "Evaluated", result });
const required = (inner: Node): Node => ({ type: "Required", inner });

const GLOBALS = { true: true, false: false, none: null, True: true, False: false, None: null, range };

/** An expression as the template spells it, as far as it is a chain of names. */
function spelling(node: Node): string {
  if (node.type === "Identifier") return node.value;
  if (node.type === "StringLiteral" || node.type === "IntegerLiteral") return JSON.stringify(node.value);
  if (node.type !== "MemberExpression") return "(...)";
  const property = spelling(node.property);
  return spelling(node.object) + (node.computed ? `[${property}]` : `.${property}`);
}

/** Lets an undefined value be tested, passed on or looped over, but not printed or computed with. */
class StrictInterpreter extends Interpreter {
  /** Why each undefined value is so. That of `a if b` has no entry, and prints as nothing. */
  private readonly problems = new WeakMap<Value, () => string>();
  private readonly limits = new RenderLimits();

  constructor(private readonly known: readonly string[]) {
    super();
  }

  evaluate(node: Node | undefined, scope: Scope): Value {
    const value = this.valueOfNode(node, scope);
    return node && !FETCHING.has(node.type) ? this.limits.built(value) : value;
  }

  private valueOfNode(node: Node | undefined, scope: Scope): Value {
    switch (node?.type) {
      case "Evaluated":
        return node.result;
      case "Required":
        return this.checked(this.evaluate(node.inner, scope));
      case "Printed":
        return toValue(this.text(this.evaluate(node.inner, scope)));
      case "Iterated": {
        const value = this.evaluate(node.inner, scope);
        return isUndefined(value) ? toValue([]) : value;
      }
      case "Identifier":
        return this.noted(super.evaluate(node, scope), node, () => suggest(node.value, this.known));
      case "MemberExpression":
        return this.member(node, scope);
      case "BinaryExpression":
        return this.binary(node, scope);
      case "FilterExpression":
        return this.filter(node, scope);
      case "CallExpression":
        return this.limits.calling(() => super.evaluate({ ...node, callee: required(node.callee) }, scope));
      case "UnaryExpression":
        return super.evaluate(
          node.operator.value === "not" ? node : { ...node, argument: required(node.argument) },
          scope,
        );
      default:
        return super.evaluate(node, scope);
    }
  }

  private noted(value: Value, node: Node, hint: () => string): Value {
    if (isUndefined(value) && !this.problems.has(value)) {
      this.problems.set(value, () => `"${spelling(node)}" is undefined. ${hint()}`);
    }
    return value;
  }

  private checked(value: Value): Value {
    const problem = this.problems.get(value);
    if (problem) throw new Error(problem());
    return value;
  }

  private text(value: Value): string {
    return printed(value, (part) => {
      if (this.checked(part).type === "FunctionValue") throw new Error("A function is printed. Call it with ().");
    });
  }

  private member(node: Member, scope: Scope): Value {
    const object = this.evaluate(required(node.object), scope);
    if (node.property.type === "SliceExpression") {
      const [start, stop, step] = [node.property.start, node.property.stop, node.property.step].map(
        (at) => at && required(at),
      );
      return super.evaluate(
        { ...node, object: evaluated(object), property: { ...node.property, start, stop, step } },
        scope,
      );
    }
    const key = node.computed ? this.evaluate(required(node.property), scope) : undefined;
    const value = super.evaluate(
      { ...node, object: evaluated(object), property: key ? evaluated(key) : node.property },
      scope,
    );
    return this.noted(value, node, () => {
      const fields = [...(fieldsOf(object)?.keys() ?? [])];
      if (fields.length > 0) return suggest(key ? this.text(key) : spelling(node.property), fields);
      return `"${spelling(node.object)}" has no such part. Test for it with "is defined", or add "| default(...)".`;
    });
  }

  private binary(node: Binary, scope: Scope): Value {
    const operator = node.operator.value;
    if (operator === "and" || operator === "or") return super.evaluate(node, scope);
    const [left, right] = [this.evaluate(node.left, scope), this.evaluate(node.right, scope)];
    if (operator === "==" || operator === "!=") return toValue(equal(left, right) === (operator === "=="));
    if (operator === "~") return toValue(this.text(left) + this.text(right));
    const items = isUndefined(right) ? [] : itemsOf(right);
    if (items && (operator === "in" || operator === "not in")) {
      return toValue(items.some((item) => equal(left, item)) === (operator === "in"));
    }
    const types = [left, right].map((each) => this.checked(each).type);
    // The library would add a list or a function as JavaScript prints it.
    if (operator === "+" && types.includes("StringValue") && !types.includes("NullValue")) {
      return toValue(this.text(left) + this.text(right));
    }
    if (["/", "//", "%"].includes(operator) && right.value === 0) throw new Error("it divides by zero.");
    return super.evaluate({ ...node, left: evaluated(left), right: evaluated(right) }, scope);
  }

  private filter(node: Filtering, scope: Scope): Value {
    const { callee, args } = node.filter.type === "Identifier" ? { callee: node.filter, args: [] } : node.filter;
    const name = spelling(callee);
    if (name === "default" || name === "d") {
      const filter = { type: "CallExpression", callee: { type: "Identifier", value: "default" }, args };
      return super.evaluate({ ...node, filter }, scope);
    }
    let operand = this.evaluate(required(node.operand), scope);
    const items = name === "join" ? itemsOf(operand) : undefined;
    if (items) operand = toValue(items.map((item) => this.text(item)));
    if (TEXT_FILTERS.includes(name)) operand = toValue(this.text(operand));
    // The library has no value at all for the first or last item of an empty list.
    const value: Value = super.evaluate({ ...node, operand: evaluated(operand) }, scope) ?? toValue(undefined);
    return isUndefined(value) ? this.noted(value, callee, () => `"${spelling(node.operand)}" is empty.`) : value;
  }
}

/** Only the variables in `names` are converted, so one that the template never mentions costs nothing. */
export function interpret(program: Node, names: ReadonlySet<string>, variables: Record<string, unknown>): string {
  const known = Object.keys(variables).filter((name) => variables[name] !== undefined);
  const scope: Scope = new Environment();
  for (const [name, data] of Object.entries(GLOBALS)) if (names.has(name)) scope.set(name, data);
  for (const name of known) if (names.has(name)) scope.setVariable(name, toValue(plain(variables[name])));
  return new StrictInterpreter(known).evaluate(program, scope).toString();
}

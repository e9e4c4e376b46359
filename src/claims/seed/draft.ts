import type { Cell } from "../dish/cell.js";
import { wouldCycle } from "../dish/graph.js";
import { claimKey, overlap, stemsOf } from "../words.js";

export interface DraftCell {
  id: string;
  claim: string;
  level: number;
  dependencies: string[];
}

const KNOWN_SHOWN = 40;

const threeDigits = (number: number): string => String(number).padStart(3, "0");

/** A colony that is not yet in the dish. Its cells may depend on those that are. */
export class Draft {
  readonly cells: DraftCell[] = [];
  readonly root: DraftCell;
  readonly #all: Map<string, DraftCell>;
  readonly #byClaim: Map<string, DraftCell>;

  constructor(
    readonly colonyId: string,
    claim: string,
    existing: ReadonlyMap<string, Cell>,
  ) {
    this.#all = new Map<string, DraftCell>(existing);
    this.#byClaim = new Map([...existing.values()].reverse().map((cell) => [claimKey(cell.claim), cell]));
    this.root = this.add(claim, 0);
  }

  get graph(): ReadonlyMap<string, DraftCell> {
    return this.#all;
  }

  add(claim: string, level: number): DraftCell {
    const place = level === 0 ? 0 : this.cells.filter((cell) => cell.level === level).length + 1;
    const cell = { id: `${this.colonyId}-${threeDigits(level)}-${threeDigits(place)}`, claim, level, dependencies: [] };
    this.cells.push(cell);
    this.#all.set(cell.id, cell);
    this.#byClaim.set(claimKey(claim), cell);
    return cell;
  }

  /** The cell, here or in another colony, that makes this claim already. */
  equivalent(claim: string, id?: string | null): DraftCell | undefined {
    return this.#byClaim.get(claimKey(claim)) ?? this.#all.get(id ?? "");
  }

  /** False if the edge would close a cycle. */
  link(parent: DraftCell, child: DraftCell): boolean {
    if (wouldCycle(this.#all, parent.id, child.id)) return false;
    if (!parent.dependencies.includes(child.id)) parent.dependencies.push(child.id);
    return true;
  }

  /** The cells most like this one that it could depend on. */
  candidatesFor(cell: DraftCell): DraftCell[] {
    const stems = stemsOf(cell.claim);
    return [...this.#all.values()]
      .filter(({ id }) => !wouldCycle(this.#all, cell.id, id))
      .map((other) => ({ other, likeness: overlap(stems, stemsOf(other.claim)) }))
      .sort((a, b) => b.likeness - a.likeness)
      .slice(0, KNOWN_SHOWN)
      .map(({ other }) => other);
  }
}

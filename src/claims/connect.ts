import { InputError } from "../core/errors.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import { derive, openDish } from "./dish/derived.js";
import type { DishOptions } from "./dish/dish.js";
import { wouldCycle } from "./dish/graph.js";
import { BUSY, unlessBusy } from "./dish/locks.js";

export interface Connection {
  cell_id: string;
  depends_on: string;
  /** False if the edge was there already. */
  created: boolean;
}

/** Makes one cell depend on another, in any colony. The next `grow` reviews it again unless the other is validated. */
export async function connect(options: DishOptions & { cell: string; dependsOn: string }): Promise<Connection> {
  rejectUnknownOptions("connect()", options, ["dir", "cell", "dependsOn"]);
  const dish = await openDish(options);
  // Two edges that are each harmless can close a cycle together, hence one lock for the whole graph.
  const connection = await unlessBusy(dish.folder, async () => {
    dish.refresh();
    const [{ id, dependencies }, dependency] = [dish.cell(options.cell), dish.cell(options.dependsOn).id];
    if (wouldCycle(dish.cells, id, dependency))
      throw new InputError(
        `That would make a cycle: ${id} would depend on itself${id === dependency ? "" : `, since ${dependency} rests on it`}.`,
      );
    const created = !dependencies.includes(dependency);
    if (created) dish.append(id, { type: "dependency_added", data: { dependency } });
    return { cell_id: id, depends_on: dependency, created };
  });
  if (connection === BUSY) throw new InputError("Another process is connecting cells. Try again.");
  await derive(dish);
  return connection;
}

import { expect, test, vi } from "vitest";
import { cachedPerFile } from "./file-cache.js";

const file = (path, more) => ({ path, size: 1, modified: 1, ...more });

test("concurrent callers share one load, until the file's size or time changes", async () => {
  const load = vi.fn(async () => ({ size: 1 }));
  const get = cachedPerFile(load);
  await Promise.all([get(file("a")), get(file("a"))]);
  expect(load).toHaveBeenCalledTimes(1);
  await get(file("a", { size: 2 }));
  await get(file("a", { size: 2, modified: 2 }));
  expect(load).toHaveBeenCalledTimes(3);
});

test("a failure is not remembered", async () => {
  const get = cachedPerFile(vi.fn().mockRejectedValueOnce(new Error("busy")).mockResolvedValue({ size: 1 }));
  await expect(get(file("a"))).rejects.toThrow("busy");
  expect(await get(file("a"))).toEqual({ size: 1 });
});

test("the file in use stays however large it is, and pushes out the others", async () => {
  const load = vi.fn(async () => ({ size: 1e6 }));
  const get = cachedPerFile(load);
  for (const path of ["a", "a", "b", "b", "a"]) await get(file(path));
  expect(load.mock.calls.map(([{ path }]) => path)).toEqual(["a", "b", "a"]);
});

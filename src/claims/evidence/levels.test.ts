import { expect, test } from "vitest";
import { hostLevelsWith, levelOfRoute } from "./levels.js";

const table = hostLevelsWith({ "*.Blog.test": 5, "staff.blog.test": 3, "lab.test": 1, "medium.com": 4 });

test.each([
  [["https://old.REDDIT.com./r/a"], 6],
  [["https://notreddit.com/"], 2],
  [["https://archive.test/2020/https://reddit.com/r/a"], 6],
  [["https://medium.com/a"], 4],
  [["https://a.blog.test/"], 5],
  [["https://a.staff.blog.test/"], 3],
  [["https://lab.test/"], 1],
  [["https://lab.test/out", "https://other.test/"], 2],
  [["not an address"], 2],
])("the best level of %j is %i", (route, level) => {
  expect(levelOfRoute(route, table)).toBe(level);
});

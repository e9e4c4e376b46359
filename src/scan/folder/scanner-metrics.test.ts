import { expect, test } from "vitest";
import { mean, metricList, std } from "../../core/metrics.js";
import { ScannerMetrics } from "./scanner-metrics.js";

test("a map gives each field its own metrics, and a name that fits none is reported", () => {
  const metrics = new ScannerMetrics("judge", metricList("test", [mean(), { "risk*": [std()], typo: [std()] }]));
  for (const n of [1, 3, 5]) metrics.add({ value: { risk_a: n, other: 2 * n } }, { transcript_id: "t", metadata: {} });
  const warnings = [];
  expect(metrics.values((text) => warnings.push(text))).toEqual({ risk_a: { mean: 3, std: 2 }, other: { mean: 6 } });
  expect(warnings).toEqual([expect.stringContaining('"typo"')]);
});

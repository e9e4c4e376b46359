import { plural } from "../core/text.js";
import type { JobProgress } from "../jobs/run-job.js";
import type { Usage } from "../models/usage.js";
import { showLive } from "./output.js";

export const DISPLAYS = ["rich", "plain", "log", "none"] as const;
export type Display = (typeof DISPLAYS)[number];

type Progress = JobProgress & { total: number };

const BAR_WIDTH = 20;

export function dollars({ cost_usd }: Pick<Usage, "cost_usd">): string {
  if (cost_usd === null) return "cost unknown";
  return `$${cost_usd === 0 || cost_usd >= 0.1 ? cost_usd.toFixed(2) : Number(cost_usd.toPrecision(2))}`;
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function progressLine({ done, reused, total, errors, usage }: Progress, seconds: number): string {
  const rate = (done - reused) / seconds;
  const pace = rate > 0 ? [`${rate.toFixed(rate < 10 ? 1 : 0)}/s`, `${duration((total - done) / rate)} left`] : [];
  const spend = usage.calls > 0 ? [dollars(usage)] : [];
  return [`${done}/${total}`, ...pace, plural(errors, "error"), ...spend].join(", ");
}

export interface ProgressDisplay {
  /** Both are asked only when the display is drawn. `above` gives at most `height` lines to show over a live bar. */
  update(progress: () => Progress, above?: (height: number) => string[]): void;
  end(): void;
}

/** A live bar on a terminal, and elsewhere a line every few seconds. Both go to stderr. */
export function progressDisplay(display: Display = "rich"): ProgressDisplay {
  const { stderr } = process;
  const isLive = display === "rich" && stderr.isTTY && process.env.TERM !== "dumb";
  let latest: Parameters<ProgressDisplay["update"]> | undefined;
  let start = 0;
  const draw = (): void => {
    if (!latest) return;
    const progress = latest[0]();
    const line = progressLine(progress, (performance.now() - start) / 1000);
    const bar = "█"
      .repeat(Math.floor((BAR_WIDTH * progress.done) / Math.max(1, progress.total)))
      .padEnd(BAR_WIDTH, "░");
    if (isLive) showLive([...(latest[1]?.((stderr.rows || 24) - 3) ?? []), `${bar} ${line}`]);
    else stderr.write(`${line}\n`);
  };
  const timer = display === "none" ? undefined : setInterval(draw, isLive ? 100 : 5000).unref();
  return {
    update(...views) {
      start ||= performance.now();
      latest = views;
    },
    end() {
      clearInterval(timer);
      showLive([]);
    },
  };
}

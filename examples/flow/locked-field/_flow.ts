// Every spec below this file runs 16 samples at a time, and neither a spec nor --set can change that.
import { defineFlow } from "inquest/flow";

const MAX_SAMPLES = 16;

export default defineFlow(({ including }) => {
  for (const [file, spec] of Object.entries(including)) {
    const wanted = spec.options?.max_samples ?? MAX_SAMPLES;
    if (wanted !== MAX_SAMPLES) throw new Error(`max_samples is locked at ${MAX_SAMPLES}, but ${file} has ${wanted}.`);
  }
  return { options: { max_samples: MAX_SAMPLES } };
});

import { setFlagsFromString } from "node:v8";

/** A shorter scan ends before its heaps have grown. It is left alone, since a changed flag voids V8's cached code. */
const AFTER_CALLS = 1000;

let isLean = false;

/**
 * What waits for a model outlives the young heap, and V8 lets each thread's old heap reach four times what is in use
 * before it collects. The flag holds for the whole process, so the command sets it and the library does not.
 */
export function keepHeapsLean(calls: number): void {
  if (isLean || calls < AFTER_CALLS) return;
  isLean = true;
  setFlagsFromString("--heap-growing-percent=50");
}

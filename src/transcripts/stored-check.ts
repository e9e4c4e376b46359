/** Enough of a hash for a locator to tell, later, that the same bytes are still in place. */
export function checkOf(hash: string): string {
  return hash.slice(0, 16);
}

export function changedError(transcriptId: string): Error {
  return new Error(`Transcript ${transcriptId} has changed in its file since it was listed. Start a new scan.`);
}

export function verifiedHash(hash: string, check: string, transcriptId: string): string {
  if (checkOf(hash) !== check) throw changedError(transcriptId);
  return hash;
}

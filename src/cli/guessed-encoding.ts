import { onGuess } from "../storage/code-page.js";
import { warn } from "./output.js";

export function warnOfGuessedEncodings(): void {
  onGuess(({ path, characters }) =>
    warn(`${path}  Read as Windows-1252, which gives "${characters}". If that is wrong, save the file as UTF-8.`),
  );
}

import { InputError } from "../../core/errors.js";

const BY_REFERENCE = 'Read labels from the references of extractRefs("[M1-M20]"), which hold each cite with its id.';

const INSTEAD: Record<string, string> = {
  nonce: "Leave it out: the markers in a rendered transcript carry no code.",
  format: 'For "json", pass asJson: true. For "list", also parse that JSON, which has an entry for each message.',
  labelForId: BY_REFERENCE,
  label_for_id: BY_REFERENCE,
};

/** Options for rendering that Scout has and Inquest lacks. */
export function refuseScoutOptions(owner: string, options: object): void {
  const given = Object.keys(INSTEAD).find((name) => name in options);
  if (given) throw new InputError(`${owner}: Inquest does not support Scout's "${given}". ${INSTEAD[given]}`);
}

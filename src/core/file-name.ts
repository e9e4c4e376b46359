/** Most file systems take 255 bytes, and an ending and a draft's marks have to fit too. */
const MOST_BYTES = 220;
const PORTABLE = /^[\p{L}\p{N}$][\p{L}\p{N}\p{M}$_. -]*$/u;
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Whether a name, with an ending after it, names a file in one folder on any system. */
export function canNameFile(name: string): boolean {
  return PORTABLE.test(name) && !DEVICE.test(name) && Buffer.byteLength(name) <= MOST_BYTES;
}

/** Equal for two names that a desktop file system takes for one file. */
export const fileIdentity = (name: string): string => name.normalize().toLowerCase();

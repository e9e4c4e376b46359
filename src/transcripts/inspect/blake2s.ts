const IV = [0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19];

/** For each round, the order in which the block's words are mixed in, one hex digit each. */
const SCHEDULE = [
  "0123456789abcdef",
  "ea489fd61c02b753",
  "b8c052fdae367194",
  "7931dcbe265a40f8",
  "905724afe1bc683d",
  "2c6a0b834d75fe19",
  "c51fed4a0763928b",
  "db7ec13950f4862a",
  "6fe9b308c2d714a5",
  "a2847615fb9e3cd0",
];

/** The words of the state that each step of a round mixes: four columns, then four diagonals. */
const LANES = [
  [0, 4, 8, 12],
  [1, 5, 9, 13],
  [2, 6, 10, 14],
  [3, 7, 11, 15],
  [0, 5, 10, 15],
  [1, 6, 11, 12],
  [2, 7, 8, 13],
  [3, 4, 9, 14],
] as const;

function compress(state: number[], block: Buffer, counted: number, last: boolean): number[] {
  const words = Int32Array.from([...state, ...IV]);
  const word = (index: number) => words[index] ?? 0;
  const mix = (sum: number, addend: number, extra: number, rotated: number, bits: number) => {
    words[sum] = word(sum) + word(addend) + extra;
    const mixed = word(rotated) ^ word(sum);
    words[rotated] = (mixed >>> bits) | (mixed << (32 - bits));
  };
  words[12] = word(12) ^ counted;
  if (last) words[14] = ~word(14);
  for (const order of SCHEDULE) {
    const input = (place: number) => block.readInt32LE(4 * Number.parseInt(order.charAt(place), 16));
    LANES.forEach(([a, b, c, d], step) => {
      mix(a, b, input(2 * step), d, 16);
      mix(c, d, 0, b, 12);
      mix(a, b, input(2 * step + 1), d, 8);
      mix(c, d, 0, b, 7);
    });
  }
  return state.map((value, index) => value ^ word(index) ^ word(index + 8));
}

/** BLAKE2s (RFC 7693) in hex. Node has only the 32-byte digest, and a shorter one is not a prefix of that. */
export function blake2s(text: string, digestBytes: number): string {
  const data = Buffer.from(text);
  let state = IV.map((value, index) => (index === 0 ? value ^ 0x01010000 ^ digestBytes : value));
  for (let at = 0; at === 0 || at < data.length; at += 64) {
    const block = Buffer.alloc(64);
    const counted = at + data.copy(block, 0, at);
    state = compress(state, block, counted, counted === data.length);
  }
  const digest = Buffer.alloc(32);
  for (const [index, value] of state.entries()) digest.writeInt32LE(value, 4 * index);
  return digest.toString("hex", 0, digestBytes);
}

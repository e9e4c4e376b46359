import { BlockList, isIP } from "node:net";

function ranges(family: "ipv4" | "ipv6", subnets: readonly string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const [network = "", bits] of subnets.map((subnet) => subnet.split("/"))) {
    list.addSubnet(network, Number(bits), family);
  }
  return (address) => list.check(address, family);
}

const isSpecialV4 = ranges("ipv4", [
  "0.0.0.0/8",
  "10.0.0.0/8",
  "100.64.0.0/10",
  "127.0.0.0/8",
  // Azure's host agent, which lies in public address space.
  "168.63.129.16/32",
  "169.254.0.0/16",
  "172.16.0.0/12",
  "192.0.0.0/24",
  "192.0.2.0/24",
  "192.88.99.0/24",
  "192.168.0.0/16",
  "198.18.0.0/15",
  "198.51.100.0/24",
  "203.0.113.0/24",
  "224.0.0.0/3",
]);
const isGlobalV6 = ranges("ipv6", ["2000::/3"]);
// Teredo and 6to4 tunnel to any IPv4 address. The others are for documentation.
const isSpecialV6 = ranges("ipv6", ["2001::/23", "2002::/16", "2001:db8::/32", "3fff::/20"]);
const endsInV4 = ranges("ipv6", ["::ffff:0:0/96", "64:ff9b::/96"]);

function lastFourBytes(address: string): string {
  const groups = new URL(`http://[${address}]`).hostname.slice(1, -1).split(":").slice(-2);
  return groups
    .map((group) => Number.parseInt(group || "0", 16))
    .flatMap((group) => [group >> 8, group & 255])
    .join(".");
}

/** Whether an IP address belongs to the open Internet. Anything that is not plainly an address does not. */
export function isPublicAddress(address: string): boolean {
  if (isIP(address) === 4) return !isSpecialV4(address);
  if (isIP(address) !== 6 || address.includes("%")) return false;
  if (endsInV4(address)) return !isSpecialV4(lastFourBytes(address));
  return isGlobalV6(address) && !isSpecialV6(address);
}

import { expect, test } from "vitest";
import { isPublicAddress } from "./address.js";

const list = (text) => text.split(/\s+/);

test.each(
  list(`0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 127.255.0.9 169.254.0.1 172.16.0.0 172.31.255.255 192.168.1.1 198.18.0.1
    224.0.0.1 255.255.255.255 :: ::1 fe80::1 fe80::1%eth0 fc00::1 fd12::1 fec0::1 ff02::1 ::127.0.0.1 ::ffff:127.0.0.1
    ::ffff:7f00:1 0:0:0:0:0:FFFF:a00:1 ::ffff:0:a00:1 64:ff9b::a00:1 64:ff9b:: 64:ff9b::1 64:ff9b:1::1 2002:7f00:1::
    2001::1 2001:db8::1 localhost 127.1 2130706433`),
)("%s is not public", (address) => {
  expect(isPublicAddress(address)).toBe(false);
});

test.each(list("9.255.255.255 11.0.0.0 100.128.0.0 172.15.255.255 172.32.0.0 2600::1 ::ffff:11.0.0.1 64:ff9b::b00:1"))(
  "%s is public",
  (address) => {
    expect(isPublicAddress(address)).toBe(true);
  },
);

package dev.errand.webhooks;

import com.google.common.net.InetAddresses;
import java.math.BigInteger;
import java.util.Optional;

/** A CIDR block of IPv4 or IPv6 addresses, such as {@code 10.1.0.0/16}. */
record AddressRange(int bytes, int freeBits, BigInteger prefix) {
  /** Parses {@code ADDRESS} or {@code ADDRESS/BITS}, without a DNS lookup. */
  static Optional<AddressRange> parse(String text) {
    String[] parts = text.split("/", 2);
    String address = parts[0].replaceFirst("^\\[(.*)]$", "$1");
    if (!InetAddresses.isInetAddress(address)
        || (parts.length == 2 && !parts[1].matches("[0-9]{1,3}"))) {
      return Optional.empty();
    }
    byte[] first = InetAddresses.forString(address).getAddress();
    int free = parts.length == 1 ? 0 : first.length * 8 - Integer.parseInt(parts[1]);
    return free < 0
        ? Optional.empty()
        : Optional.of(new AddressRange(first.length, free, prefixOf(first, free)));
  }

  boolean contains(byte[] address) {
    return address.length == bytes && prefixOf(address, freeBits).equals(prefix);
  }

  private static BigInteger prefixOf(byte[] address, int freeBits) {
    return new BigInteger(1, address).shiftRight(freeBits);
  }
}

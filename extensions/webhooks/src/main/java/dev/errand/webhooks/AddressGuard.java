package dev.errand.webhooks;

import com.google.common.net.InetAddresses;
import dev.errand.internal.Text;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/**
 * Guards against server-side request forgery: a delivery may connect only to a public address, or
 * to one on the allow list.
 */
final class AddressGuard {
  private static final List<AddressRange> NOT_PUBLIC =
      ranges(
          "0.0.0.0/8", // this host
          "10.0.0.0/8",
          "100.64.0.0/10", // inside a carrier or a cloud
          "127.0.0.0/8",
          "168.63.129.16", // Azure's host agent
          "169.254.0.0/16", // link-local, with the clouds' metadata
          "172.16.0.0/12",
          "192.0.0.0/24", // protocol assignments
          "192.168.0.0/16",
          "198.18.0.0/15", // benchmarks
          "224.0.0.0/3", // multicast, reserved and broadcast
          "2001::/32", // Teredo and 6to4, which tunnel to any IPv4 address
          "2002::/16");

  /** Loopback, link-local, unique local and multicast IPv6 addresses are all outside of this. */
  private static final AddressRange GLOBAL_IPV6 = ranges("2000::/3").get(0);

  private static final AddressRange NAT64 = ranges("64:ff9b::/96").get(0);
  private static final byte[] MAPPED = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, -1};
  private static final Pattern HOST = Pattern.compile("([a-z0-9_-]+\\.)*[a-z_][a-z0-9_-]*");

  private final List<AddressRange> ranges = new ArrayList<>();
  private final Set<String> hosts = new HashSet<>();

  private AddressGuard() {}

  static AddressGuard allowing(List<String> entries) {
    AddressGuard guard = new AddressGuard();
    for (String entry : String.join(",", entries).toLowerCase(Locale.ROOT).split("[,\\s]+", -1)) {
      Optional<AddressRange> range = AddressRange.parse(entry);
      if (range.isPresent()) {
        guard.ranges.add(range.get());
      } else if (HOST.matcher(entry).matches()) {
        guard.hosts.add(entry);
      } else if (!entry.isEmpty()) {
        throw new IllegalArgumentException(
            ("%s or withAllowed lists %s. Give an address, a range or a host name, with no port:"
                    + " 127.0.0.1,10.1.0.0/16,hooks.internal.")
                .formatted(WebhookSettings.ALLOW_VARIABLE, Text.quote(entry)));
      }
    }
    return guard;
  }

  /** Whether a connection for this host may go to the address. */
  boolean permits(String host, InetAddress address) {
    byte[] bytes = unwrapped(address.getAddress());
    return isPublic(bytes)
        || hosts.contains(host)
        || ranges.stream().anyMatch(range -> range.contains(bytes));
  }

  boolean refusesUrl(String url) {
    String host = HttpUrl.get(url).host();
    List<String> addresses = host.equals("localhost") ? List.of("127.0.0.1", "::1") : List.of(host);
    return addresses.stream()
        .allMatch(
            each ->
                InetAddresses.isInetAddress(each) && !permits(host, InetAddresses.forString(each)));
  }

  private static boolean isPublic(byte[] address) {
    return (address.length == 4 || GLOBAL_IPV6.contains(address))
        && NOT_PUBLIC.stream().noneMatch(range -> range.contains(address));
  }

  /** The IPv4 address that an IPv6 address stands for, if it does. */
  private static byte[] unwrapped(byte[] address) {
    boolean wraps =
        NAT64.contains(address)
            || (address.length == 16 && Arrays.equals(address, 0, 12, MAPPED, 0, 12));
    return wraps ? Arrays.copyOfRange(address, 12, 16) : address;
  }

  private static List<AddressRange> ranges(String... texts) {
    return Stream.of(texts).map(text -> AddressRange.parse(text).orElseThrow()).toList();
  }

  /**
   * The guard refused an address, so no connection was attempted. It is an {@link
   * UnknownHostException} because a DNS resolver may throw nothing else.
   */
  static final class Refusal extends UnknownHostException {
    private static final long serialVersionUID = 1L;

    Refusal(InetAddress address) {
      super(
          "The address %s is not public. To deliver to it, list it in %s."
              .formatted(InetAddresses.toAddrString(address), WebhookSettings.ALLOW_VARIABLE));
    }
  }
}

package dev.errand.chaos.node;

import dev.errand.chaos.history.Gauge;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** Measures this JVM. */
final class JvmGauges {
  private JvmGauges() {}

  static Map<Gauge, Long> read() throws IOException {
    ManagementFactory.getMemoryMXBean().gc();
    return Map.of(
        Gauge.HEAP,
        heapAfterCollection() / 1024,
        Gauge.THREADS,
        (long) ManagementFactory.getThreadMXBean().getThreadCount(),
        Gauge.CONNECTIONS,
        sockets());
  }

  /** The heap's present use would include what threads have allocated since. */
  private static long heapAfterCollection() {
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }

  private static long sockets() throws IOException {
    try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
      return descriptors.filter(JvmGauges::isSocket).count();
    }
  }

  private static boolean isSocket(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString().startsWith("socket:");
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }
}

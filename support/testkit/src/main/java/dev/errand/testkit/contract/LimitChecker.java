package dev.errand.testkit.contract;

import dev.errand.spi.Claim;
import dev.errand.spi.Gate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Follows the attempts that have a live lease, and notes each start that exceeds a limit. */
final class LimitChecker {
  private final List<Claim> live = new ArrayList<>();
  private final Map<String, List<Long>> starts = new HashMap<>();
  private final List<String> breaches = new ArrayList<>();

  List<String> breaches() {
    return breaches;
  }

  void started(Claim claim, long now) {
    for (Claim other : live) {
      boolean sameKey =
          claim.key() != null
              && claim.key().equals(other.key())
              && claim.task().equals(other.task());
      if (sameKey || claim.id().equals(other.id())) {
        breaches.add(Transcript.of(claim) + " overlaps " + Transcript.of(other));
      }
    }
    for (Gate gate : gates(claim)) {
      if (!admits(gate, now)) {
        breaches.add(Transcript.of(claim) + " exceeds " + Transcript.of(gate));
      }
    }
    live.add(claim);
  }

  /** The attempt was settled, or its worker or its lease is gone. */
  void ended(Claim claim) {
    live.remove(claim);
  }

  private boolean admits(Gate gate, long now) {
    List<Gate> held =
        live.stream()
            .flatMap(claim -> gates(claim).stream())
            .filter(each -> each.name().equals(gate.name()))
            .toList();
    return switch (gate.kind()) {
      case SLOTS, TURN -> held.size() < gate.count();
      case SHARED -> held.stream().noneMatch(each -> each.kind() == Gate.Kind.EXCLUSIVE);
      case EXCLUSIVE -> held.isEmpty();
      case RATE -> takeToken(gate, now);
      case BREAKER, DROP, DEBOUNCE -> true;
    };
  }

  /** No stretch of time may have more starts than a full bucket and its refill. */
  private boolean takeToken(Gate gate, long now) {
    List<Long> times = starts.computeIfAbsent(gate.name(), name -> new ArrayList<>());
    times.add(now);
    return IntStream.range(0, times.size())
        .allMatch(
            i ->
                times.size() - i
                    <= gate.bound() + (now - times.get(i)) * gate.count() / gate.period());
  }

  /** A claim that only fetches the gates calls no handler. */
  private static List<Gate> gates(Claim claim) {
    return claim.needsGates() ? List.of() : RandomCalls.gatesOf(claim.task(), claim.payload());
  }
}

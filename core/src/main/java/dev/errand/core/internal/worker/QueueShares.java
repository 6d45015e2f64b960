package dev.errand.core.internal.worker;

import dev.errand.spi.Claim;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Divides a worker's claims between its queues by weight, also when it claims one at a time. */
final class QueueShares {
  private final List<String> queues;
  private final int[] weights;

  /** The running credit of each queue, for smooth weighted round-robin. */
  private final long[] credit;

  /** The queues that did not fill their last share. Their share goes to the others, by weight. */
  private final boolean[] empty;

  private int first;

  QueueShares(Map<String, Integer> queues) {
    this.queues = List.copyOf(queues.keySet());
    this.weights = queues.values().stream().mapToInt(Integer::intValue).toArray();
    this.credit = new long[weights.length];
    this.empty = new boolean[weights.length];
  }

  List<Integer> divide(int count) {
    if (weights.length == 1) {
      return List.of(count);
    }
    if (IntStream.range(0, empty.length).allMatch(i -> empty[i])) {
      refill();
    }
    int[] shares = new int[weights.length];
    for (int i = 0; i < count; i++) {
      int next = next();
      first = i == 0 ? next : first;
      shares[next]++;
    }
    return Arrays.stream(shares).boxed().toList();
  }

  /** The index of the queue that had the most credit at the last division. */
  int first() {
    return first;
  }

  void claimed(List<Integer> shares, List<Claim> claims) {
    if (weights.length == 1) {
      return;
    }
    int[] got = new int[weights.length];
    claims.forEach(claim -> got[queues.indexOf(claim.queue())]++);
    for (int i = 0; i < got.length; i++) {
      empty[i] = got[i] < shares.get(i) || (empty[i] && got[i] == 0);
    }
  }

  /** Gives every queue its share again. */
  void refill() {
    Arrays.fill(empty, false);
  }

  private int next() {
    int best = -1;
    long total = 0;
    for (int i = 0; i < weights.length; i++) {
      if (!empty[i]) {
        credit[i] += weights[i];
        total += weights[i];
        best = best < 0 || credit[i] > credit[best] ? i : best;
      }
    }
    credit[best] -= total;
    return best;
  }
}

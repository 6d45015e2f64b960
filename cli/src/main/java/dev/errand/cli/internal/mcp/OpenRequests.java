package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** The requests from standard input that were passed to a server and are not yet answered. */
final class OpenRequests {
  /** Added to each request's length for the server's own state, so it also bounds their number. */
  private static final int OVERHEAD = 4 << 10;

  private final long maxCharacters;
  private final Map<JsonNode, Request> open = new HashMap<>();
  private long characters;

  private record Request(boolean stateless, int characters, boolean cancelled) {}

  OpenRequests(long maxCharacters) {
    this.maxCharacters = maxCharacters;
  }

  /** First waits for room, so that a client that sends faster than it is served is held up. */
  synchronized void add(JsonNode id, boolean stateless, int length) throws InterruptedException {
    while (characters >= maxCharacters) {
      wait();
    }
    remove(id);
    open.put(id, new Request(stateless, length + OVERHEAD, false));
    characters += length + OVERHEAD;
  }

  /**
   * Marks a request as cancelled, so that no reply is sent. Returns whether the stateless server
   * has the request: that server stops a cancelled request, while the session server always
   * answers.
   */
  synchronized boolean cancel(JsonNode id) {
    Request request = open.get(id);
    if (request == null) {
      return false;
    }
    if (request.stateless) {
      remove(id);
    } else {
      open.put(id, new Request(false, request.characters, true));
    }
    return request.stateless;
  }

  synchronized boolean isCancelled(JsonNode id) {
    return Optional.ofNullable(open.get(id)).filter(Request::cancelled).isPresent();
  }

  synchronized void remove(JsonNode id) {
    Request request = open.remove(id);
    characters -= request == null ? 0 : request.characters;
    notifyAll();
  }

  /** Returns once no reply is owed, or at the limit. */
  synchronized void awaitReplies(Duration limit) throws InterruptedException {
    long end = System.nanoTime() + limit.toNanos();
    for (long left = limit.toNanos();
        left > 0 && !open.values().stream().allMatch(Request::cancelled);
        left = end - System.nanoTime()) {
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
  }
}

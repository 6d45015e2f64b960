package dev.errand.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import dev.errand.BackendException;
import dev.errand.Documents;
import dev.errand.Errand;
import dev.errand.ErrandException;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * The browsers that are signed in. Each session is a document on the backend, so that it holds on
 * every instance and through a restart, and a sign-out ends it everywhere. A session that the
 * backend cannot store is held by this process alone.
 *
 * <p>A session's id is its expiry and a random part. The cookie is the id and a signature made with
 * the dashboard's token. So changing the token ends all sessions, someone who can read the backend
 * cannot make a cookie, and a forged cookie is refused without a read of the backend.
 */
final class Sessions {
  static final String COLLECTION = "errand.dashboard.sessions";
  static final int MAX_SESSIONS = 1000;

  private final Errand errand;
  private final HashFunction signature;
  private final Duration lifetime;
  private final InstantSource clock;
  private final Set<String> local = ConcurrentHashMap.newKeySet();

  Sessions(Errand errand, String token, Duration lifetime, InstantSource clock) {
    this.errand = errand;
    this.signature = Hashing.hmacSha256(token.getBytes(UTF_8));
    this.lifetime = lifetime;
    this.clock = clock;
  }

  Duration lifetime() {
    return lifetime;
  }

  /** Opens a session, and returns its cookie. */
  String open() {
    String id = (clock.millis() + lifetime.toMillis()) + "-" + UUID.randomUUID();
    try {
      Documents stored = errand.documents(COLLECTION);
      evict(stored.list().keySet(), old -> stored.update(old, any -> Optional.empty()));
      stored.update(id, none -> Optional.of("{}"));
    } catch (ErrandException | UnsupportedOperationException e) {
      LoggerFactory.getLogger(Sessions.class)
          .info("A sign-in holds only in this process. {}", e.getMessage());
      evict(local, local::remove);
      local.add(id);
    }
    return cookieOf(id);
  }

  /**
   * Whether the cookie is that of a session that has not ended.
   *
   * @throws BackendException if only the backend can tell, and it does not answer
   */
  boolean isOpen(String cookie) {
    return idOf(cookie).filter(id -> local.contains(id) || isStored(id)).isPresent();
  }

  /** Ends the cookie's session, if it has one. */
  void close(String cookie) {
    idOf(cookie)
        .filter(id -> !local.remove(id) && isStored(id))
        .ifPresent(id -> errand.documents(COLLECTION).update(id, any -> Optional.empty()));
  }

  private boolean isStored(String id) {
    try {
      return errand.documents(COLLECTION).get(id).isPresent();
    } catch (BackendException e) {
      throw e;
    } catch (ErrandException | UnsupportedOperationException keepsNoDocuments) {
      return false;
    }
  }

  /** Deletes the sessions that have expired and, past the limit, those that expire soonest. */
  private void evict(Collection<String> ids, Consumer<String> delete) {
    List<String> sorted = ids.stream().sorted(Comparator.comparingLong(Sessions::expiry)).toList();
    for (int i = 0; i < sorted.size(); i++) {
      if (sorted.size() - i >= MAX_SESSIONS || expiry(sorted.get(i)) <= clock.millis()) {
        delete.accept(sorted.get(i));
      }
    }
  }

  /** Empty if the cookie is not signed by the token, or has expired. */
  private Optional<String> idOf(String cookie) {
    return Optional.of(cookie.substring(0, Math.max(0, cookie.indexOf('.'))))
        .filter(id -> MessageDigest.isEqual(cookieOf(id).getBytes(UTF_8), cookie.getBytes(UTF_8)))
        .filter(id -> expiry(id) > clock.millis());
  }

  private String cookieOf(String id) {
    return id + "." + signature.hashString("errand session " + id, UTF_8);
  }

  private static long expiry(String id) {
    return id.matches("[0-9]{1,18}-.*") ? Long.parseLong(id.substring(0, id.indexOf('-'))) : 0;
  }
}

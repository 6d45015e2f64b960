package dev.errand.core.internal.data;

import dev.errand.ErrandException;
import dev.errand.Feature;
import java.util.function.Predicate;

/**
 * What a client's backend supports, known before it connects.
 *
 * @param transportAlone whether the backend is a plain transport with no store
 */
public record Features(Predicate<Feature> supported, boolean transportAlone) {
  public boolean has(Feature feature) {
    return supported.test(feature);
  }

  /**
   * Throws unless the backend has the feature.
   *
   * @param what what was asked for, as the subject of a sentence
   */
  public void require(Feature feature, String what) {
    if (!has(feature)) {
      throw refusal(feature, what);
    }
  }

  public ErrandException refusal(Feature feature, String what) {
    return transportAlone
        ? needsStore(what)
        : new ErrandException(
            what + " needs the feature " + feature + ", which the backend lacks.");
  }

  /** The error for a feature that a plain transport without a store cannot provide. */
  public static ErrandException needsStore(String what) {
    return new ErrandException(
        what
            + " needs state, and a transport alone keeps none. To get it, add a store:"
            + " Errands.builder().store(\"jdbc:...\"), JdbcStoreModule or --store.");
  }
}

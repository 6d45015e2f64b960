package dev.errand.spi;

import java.util.List;

/**
 * The start of what was asked for. A store stops reading once it has {@link #BYTES}, so that a
 * reader's memory does not follow the size of what is stored. The reader asks again for the rest.
 *
 * @param items what was found, in the order asked
 * @param examined how many of the ids or names this answers for, found or not; at least 1, unless
 *     none was given
 * @param <T> what was read
 */
public record Portion<T>(List<T> items, int examined) {
  /** A store adds no further item once the items have this size. */
  public static final int BYTES = 4 << 20;
}

package dev.errand.spi;

import java.util.List;

/**
 * The first part of a read by ids or names, limited in bytes. A store stops once it has {@link
 * #BYTES}, so that large records cannot exhaust the reader's memory, and the reader asks again for
 * the rest.
 *
 * <p>For example, asked for {@code [a, b, c, d]} where {@code b} does not exist and {@code c}
 * reaches the limit, a store returns the items {@code [a, c]} with {@code examined = 3}. The reader
 * then asks for {@code [d]}.
 *
 * @param items the items that were found, in the order asked
 * @param examined how many of the requested ids or names this covers, whether found or not; at
 *     least 1, unless none was requested
 * @param <T> the type of the items
 */
public record Portion<T>(List<T> items, int examined) {
  /** The size in bytes, 4 MiB, at which a store stops adding items. */
  public static final int BYTES = 4 << 20;
}

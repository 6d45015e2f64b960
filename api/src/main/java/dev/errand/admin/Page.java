package dev.errand.admin;

import java.util.List;
import java.util.Optional;

/**
 * One page of a long list.
 *
 * @param items the items on this page
 * @param next the cursor of the next page, or empty if this is the last
 */
public record Page<T>(List<T> items, Optional<String> next) {
  /** Copies the list. */
  public Page {
    items = List.copyOf(items);
  }
}

package dev.errand.spi;

import dev.errand.Disposition;

/**
 * A store's answer to one submitted {@link NewRun}.
 *
 * @param id the id of the run that represents the call. For a duplicate, or a replacement in place,
 *     it is the id of the earlier run.
 * @param disposition what became of the call
 */
public record Receipt(String id, Disposition disposition) {}

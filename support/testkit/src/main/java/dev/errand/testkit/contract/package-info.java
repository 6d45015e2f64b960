/**
 * The tests that every backend passes. Extend {@link dev.errand.testkit.contract.BackendContract}
 * to run them.
 */
@NullMarked
package dev.errand.testkit.contract;

import org.jspecify.annotations.NullMarked;

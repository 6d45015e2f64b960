package dev.errand.spi;

import java.util.List;
import java.util.Set;

/**
 * Describes which runs a worker can take, and its lease.
 *
 * @param queues the queues that it serves
 * @param tasks the task names and aliases that it handles; it is given no other runs
 * @param lease how many milliseconds after its last request its runs go to other workers
 */
public record WorkerSpec(List<String> queues, Set<String> tasks, long lease) {}

package dev.errand.admin;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A rule that blocks runs by their task, their payload or both. Put it in force with {@link
 * Strikes#strike}. A strike matches a task by its name or by any of its aliases. Immutable.
 */
public final class Strike {
  private final @Nullable String task;
  private final @Nullable FieldCondition condition;

  private Strike(@Nullable String task, @Nullable FieldCondition condition) {
    this.task = task;
    this.condition = condition;
  }

  /** Creates a strike on every run of a task. */
  public static Strike of(String task) {
    return new Strike(Checks.name("task name", task), null);
  }

  /** Creates a strike on the runs of a task whose payload meets the condition. */
  public static Strike of(String task, FieldCondition condition) {
    return new Strike(Checks.name("task name", task), requireNonNull(condition, "condition"));
  }

  /** Creates a strike on the runs of any task whose payload meets the condition. */
  public static Strike ofAnyTask(FieldCondition condition) {
    return new Strike(null, requireNonNull(condition, "condition"));
  }

  /** Returns the name of the task, or empty for any task. */
  public Optional<String> task() {
    return Optional.ofNullable(task);
  }

  /** Returns the condition, or empty for any payload. */
  public Optional<FieldCondition> condition() {
    return Optional.ofNullable(condition);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Strike that
        && Objects.equals(task, that.task)
        && Objects.equals(condition, that.condition);
  }

  @Override
  public int hashCode() {
    return Objects.hash(task, condition);
  }

  /** Describes the strike, as in {@code image.resize where width > 4000}. */
  @Override
  public String toString() {
    return task().orElse("any task") + (condition == null ? "" : " where " + condition);
  }
}

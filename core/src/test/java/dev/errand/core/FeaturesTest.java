package dev.errand.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.Errand;
import dev.errand.Feature;
import dev.errand.core.internal.Providers;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.workflow.Workflow;
import java.lang.reflect.Method;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A backend says what it supports, a program can ask, and the engine refuses the rest. */
class FeaturesTest {
  private static final Backend MEMORY = Providers.backend("memory://");
  private static final Broker BROKER = Providers.broker("memory-transport://").orElseThrow();

  @Test
  void memoryHasAllButTransactions() {
    assertThat(features(Errands.builder().backend(MEMORY)))
        .isEqualTo(EnumSet.complementOf(EnumSet.of(Feature.TRANSACTIONS)));
  }

  @Test
  void transportAloneHasNoneAndGetsThemFromAStore() {
    assertThat(features(Errands.builder().broker(BROKER))).isEmpty();
    assertThat(features(Errands.builder().broker(BROKER).store(MEMORY)))
        .isEqualTo(features(Errands.builder().backend(MEMORY)));
  }

  @Test
  void whatABackendLacksIsRefusedByItsName() {
    Backend withoutWorkflows =
        new Backend() {
          @Override
          public TaskStore open(StoreSettings settings) {
            return MEMORY.open(settings);
          }

          @Override
          public boolean supports(Feature feature) {
            return feature != Feature.WORKFLOWS;
          }
        };
    Workflow<String, String> workflow =
        Workflow.define("w", String.class, String.class, (flow, in) -> in);

    try (Errand errand = Errands.builder().backend(withoutWorkflows).connect()) {
      assertThat(errand.supports(Feature.WORKFLOWS)).isFalse();
      assertThat(errand.supports(Feature.KEYS)).isTrue();
      assertThatThrownBy(() -> errand.submit(workflow.call("x")))
          .hasMessage("A workflow needs the feature WORKFLOWS, which the backend lacks.");
      assertThatThrownBy(() -> errand.worker().handle(workflow)).hasMessageContaining("WORKFLOWS");
    }
  }

  /** A default that a wrapper inherits would hide the store's own method. */
  @Test
  void storesWithWakeUpsAndOnTheRulesOverrideEveryDefault() {
    StoreSettings settings = new StoreSettings("defaults", 60_000, 0, Optional.empty());
    try (TaskStore plain = MEMORY.open(settings);
        TaskStore paired = Errands.paired(BROKER, MEMORY).open(settings)) {
      Stream<Object> roles =
          Stream.of(plain, paired)
              .flatMap(
                  store ->
                      Stream.of(
                          store.runs(),
                          store.steps(),
                          store.documents(),
                          store.deadLetters(),
                          store.queues(),
                          store.endings(),
                          store.inspection(),
                          paired));

      assertThat(roles.flatMap(role -> Stream.of(role.getClass().getMethods())))
          .noneMatch(Method::isDefault);
    }
  }

  private static Set<Feature> features(Errands.Builder builder) {
    try (Errand errand = builder.connect()) {
      return Stream.of(Feature.values()).filter(errand::supports).collect(Collectors.toSet());
    }
  }
}

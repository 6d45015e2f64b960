package dev.errand.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.chaos.backend.Fault;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class FaultScheduleTest {
  private static final Set<Fault> ALL = EnumSet.allOf(Fault.class);

  @Test
  void theSeedDecidesTheSchedule() {
    assertThat(FaultSchedule.deal(1, 50, ALL))
        .hasSize(50)
        .isEqualTo(FaultSchedule.deal(1, 50, new HashSet<>(ALL)))
        .isNotEqualTo(FaultSchedule.deal(2, 50, ALL));
  }

  @Test
  void everyKindComesBeforeAnyComesTwice() {
    assertThat(FaultSchedule.deal(1, ALL.size(), ALL))
        .extracting(FaultSchedule.Blow::fault)
        .containsExactlyInAnyOrderElementsOf(ALL);
  }
}

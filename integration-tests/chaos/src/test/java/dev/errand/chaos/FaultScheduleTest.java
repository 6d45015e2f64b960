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
    assertThat(FaultSchedule.generate(1, 50, ALL))
        .hasSize(50)
        .isEqualTo(FaultSchedule.generate(1, 50, new HashSet<>(ALL)))
        .isNotEqualTo(FaultSchedule.generate(2, 50, ALL));
  }

  @Test
  void everyKindComesBeforeAnyComesTwice() {
    assertThat(FaultSchedule.generate(1, ALL.size(), ALL))
        .extracting(FaultSchedule.ScheduledFault::fault)
        .containsExactlyInAnyOrderElementsOf(ALL);
  }
}

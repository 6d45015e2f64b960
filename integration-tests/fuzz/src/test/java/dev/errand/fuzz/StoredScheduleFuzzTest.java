package dev.errand.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Schedule;
import dev.errand.Schedules;
import dev.errand.admin.ScheduleInfo;
import java.time.Duration;
import org.junit.jupiter.params.provider.ArgumentsSource;

class StoredScheduleFuzzTest {
  private static final String NAME = "planted";

  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void scheduleWorksOrIsRefusedAndCanBeReplaced(byte[] document) {
    try (Errand errand = Planted.document("schedules", NAME, document)) {
      Schedules schedules = errand.schedules();
      if (schedules.list().isEmpty()) {
        assertThatThrownBy(() -> schedules.get(NAME))
            .isInstanceOf(ErrandException.class)
            .hasMessageContaining(NAME);
      } else {
        assertThat(schedules.pause(NAME)).isTrue();
        assertThat(schedules.resume(NAME)).isTrue();
        assertThat(schedules.trigger(NAME).orElseThrow().status().priority()).isNotNull();
      }

      try {
        schedules.put(Schedule.every(NAME, Duration.ofHours(1), Call.named("mended", "1")));
        assertThat(schedules.get(NAME).map(ScheduleInfo::task)).contains("mended");
      } catch (ErrandException newer) {
        assertThat(newer).hasMessageContaining("Upgrade Errand");
      }
    }
  }
}

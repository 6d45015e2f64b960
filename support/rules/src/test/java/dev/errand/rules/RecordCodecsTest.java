package dev.errand.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import dev.errand.spi.QueueStore;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class RecordCodecsTest {

  @Test
  void callIsWrittenAndReadAsStored() {
    NewRun call =
        new NewRun(
            "i",
            "t",
            "q",
            5,
            new NewRun.Timing(1, 2, 3),
            new NewRun.Key("k", true, 4),
            List.of(new Gate(Gate.Kind.DEBOUNCE, "g", 6, 7, 8)),
            new byte[] {9},
            new byte[] {10},
            List.of("d"));

    assertStoredAs(
        call,
        "016901740171 05 010203 01016b0104 0101070167060708 0109 010a 010164",
        RecordCodecs::writeCall,
        RecordCodecs::readCall);
  }

  @Test
  void unknownGatesDifferFromNoGates() {
    NewRun call =
        new NewRun("i", "t", "q", 0, NewRun.Timing.NOW, null, null, new byte[0], new byte[0]);

    assertStoredAs(
        call,
        "016901740171 00 000000 00 00 00 00 00",
        RecordCodecs::writeCall,
        RecordCodecs::readCall);
  }

  @Test
  void gateIsWrittenAndReadAsStored() {
    GateRecord gate = new GateRecord(new Gate(Gate.Kind.BREAKER, "g", 1, 2, 3));
    gate.held = 4;
    gate.heldExclusively = true;
    gate.ordered = 5;
    gate.level = 2.0;
    gate.updatedAt = 6;
    gate.keepUntil = 7;
    gate.timer = 8;
    gate.run = "r";
    GateRecord.WaitQueue waitQueue = new GateRecord.WaitQueue("w", "q", 9);
    waitQueue.reserved = 10;
    waitQueue.waiters = 11;
    waitQueue.since = 12;
    waitQueue.earliest = 13;
    waitQueue.gates = "g";
    gate.waitQueues.add(waitQueue);

    assertStoredAs(
        gate,
        "020167010203 040105 808080808080808040 060708 010172 01 0177017109 0a0b0c0d 0167",
        RecordCodecs::writeGateRecord,
        RecordCodecs::readGateRecord);
  }

  @Test
  void sessionIsWrittenAndReadAsStored() {
    SessionRecord session = new SessionRecord(List.of("a", "b"));
    session.description = new byte[] {7};

    assertStoredAs(
        session, "02 0161 0162 0107", RecordCodecs::writeSession, RecordCodecs::readSession);
  }

  @Test
  void queueKeepsItsFieldsAndIgnoresUnknownOnes() {
    QueueRecord queue = QueueRecord.fromFields(Map.of("PAUSED", 1L, "lane:ttask", 2L, "NEWER", 3L));

    assertThat(queue.setting(QueueStore.Setting.PAUSED)).isEqualTo(1);
    assertThat(queue.lanes).isEqualTo(Map.of("ttask", 2L));
    assertThat(queue.toFields()).isEqualTo(Map.of("PAUSED", 1L, "lane:ttask", 2L));
  }

  /** Checks both directions, and that every truncation is refused. */
  private static <T> void assertStoredAs(
      T value, String hex, Function<T, byte[]> writer, Function<byte[], T> reader) {
    byte[] stored = HexFormat.of().parseHex(hex.replace(" ", ""));
    assertThat(writer.apply(value)).isEqualTo(stored);
    assertThat(reader.apply(stored)).usingRecursiveComparison().isEqualTo(value);
    for (int length = 0; length < stored.length; length++) {
      byte[] cut = Arrays.copyOf(stored, length);
      assertThatThrownBy(() -> reader.apply(cut)).isInstanceOf(BackendException.class);
    }
  }
}

package dev.errand.rules;

import static dev.errand.RunState.QUEUED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Disposition;
import dev.errand.spi.Gate;
import dev.errand.spi.StepStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class RunCodecTest {
  /** {@link #fullRun} in the layout that docs/formats.md gives. */
  private static final byte[] STORED =
      HexFormat.of()
          .parseHex(
              "0174010171050203" // task, submitted, queue, priority, state, attempts
                  + "04ac02060708090a0b" // losses, due, started, ended, deadline, retention,
                  // session, token
                  + "01016b0c0101730101" // key, uniqueFor, successor, disposition
                  + "01010167020304" // gates
                  + "010d000100" // needs gates, sequence, has a turn, gate that it waits at
                  + "0101640e0f0110" // dependencies, unmet, broken, doomed, dependents
                  + "0101700172" // parent, group
                  + "01111201cc010172030201" // family
                  + "000178" // suspended, reason
                  + "0001a10001a20001a30001a40001a5"); // options, payload, result, progress, errors

  private final List<String> writes = new ArrayList<>();
  private final RunCodec.Overflow overflow =
      (part, oldSize, value) -> writes.add(part + " " + oldSize + " to " + value.length);

  @Test
  void runIsWrittenAndReadAsStored() {
    assertThat(new RunCodec().write(fullRun(), overflow)).isEqualTo(STORED);
    assertThat(new RunCodec().read("id", STORED)).usingRecursiveComparison().isEqualTo(fullRun());
  }

  @Test
  void handledFlagIsAnOptionalLastByte() {
    RunRecord run = fullRun();
    run.handled = true;

    byte[] bytes = new RunCodec().write(run, overflow);

    assertThat(bytes).hasSize(STORED.length + 1).startsWith(STORED).endsWith(1);
    assertThat(new RunCodec().read("id", bytes).handled).isTrue();
  }

  @Test
  void everyTruncationIsRefused() {
    for (int length = 0; length < STORED.length; length++) {
      byte[] cut = Arrays.copyOf(STORED, length);
      assertThatThrownBy(() -> new RunCodec().read("id", cut)).isInstanceOf(BackendException.class);
    }
  }

  @Test
  void onlyAPartAboveTwoKibibytesGoesToTheOverflow() {
    RunRecord run = fullRun();
    run.payload = new byte[2048];
    run.result = new byte[2049];

    RunCodec codec = new RunCodec();
    RunRecord read = codec.read("id", new RunCodec().write(run, overflow));

    assertThat(writes).containsExactly("RESULT 0 to 2049");
    assertThat(read.payload).hasSize(2048);
    assertThat(codec.missing(read, RunCodec.Part.PAYLOAD)).isZero();
    assertThat(codec.missing(read, RunCodec.Part.RESULT)).isEqualTo(2049);
  }

  @Test
  void overflowIsWrittenOnlyWhenThePartChanges() {
    RunRecord original = fullRun();
    original.payload = new byte[3000];
    byte[] bytes = new RunCodec().write(original, (part, oldSize, value) -> {});
    RunCodec codec = new RunCodec();
    RunRecord run = codec.read("id", bytes);

    assertThat(codec.write(run, overflow)).isEqualTo(bytes);
    codec.supply(run, RunCodec.Part.PAYLOAD, original.payload);
    assertThat(codec.write(run, overflow)).isEqualTo(bytes);
    assertThat(writes).isEmpty();

    run.payload = new byte[10];
    codec.write(run, overflow);
    assertThat(writes).containsExactly("PAYLOAD 3000 to 0");
  }

  @Test
  void deletingARunDeletesItsOverflow() {
    RunRecord run = fullRun();
    run.errors = new byte[4000];
    RunCodec codec = new RunCodec();
    codec.read("id", new RunCodec().write(run, (part, oldSize, value) -> {}));

    codec.delete(overflow);

    assertThat(writes).containsExactly("ERRORS 4000 to 0");
  }

  private static RunRecord fullRun() {
    RunRecord run = new RunRecord("id", "t", 1);
    run.queue = "q";
    run.priority = 5;
    run.state = QUEUED;
    run.attempts = 3;
    run.losses = 4;
    run.dueAt = 300;
    run.startedAt = 6;
    run.endedAt = 7;
    run.expiresAt = 8;
    run.keepUntil = 9;
    run.owner = 10;
    run.token = 11;
    run.key = "k";
    run.uniqueFor = 12;
    run.successor = "s";
    run.inboxDisposition = Disposition.REPLACED;
    run.gates = List.of(new Gate(Gate.Kind.RATE, "g", 2, 3, 4));
    run.needsGates = true;
    run.sequence = 13;
    run.parkedAt = run.gates.get(0);
    run.dependsOn = List.of("d");
    run.unmet = 14;
    run.broken = 15;
    run.doomed = true;
    run.dependentCount = 16;
    run.parent = "p";
    run.group = "r";
    run.family = new FamilyRecord();
    run.family.version = 17;
    run.family.replays = 18;
    run.family.checkpoint = new byte[] {(byte) 0xcc};
    run.family.groups.put("r", new StepStore.Tally(3, 2, 1));
    run.reason = "x";
    run.options = new byte[] {(byte) 0xa1};
    run.payload = new byte[] {(byte) 0xa2};
    run.result = new byte[] {(byte) 0xa3};
    run.progress = new byte[] {(byte) 0xa4};
    run.errors = new byte[] {(byte) 0xa5};
    return run;
  }
}

package dev.errand.chaos.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.chaos.history.Entry.Done;
import dev.errand.chaos.history.Entry.Started;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalsTest {
  @Test
  void aLineIsReadOnceItIsWhole(@TempDir Path directory) throws IOException {
    Job job = new Job(1, 2, Kind.CHAINED, "group", 3, 4, 5, List.of(0));
    Started started = new Started(6, "w/1", "run", 1, job, List.of("w/0"));
    try (Journal journal = new Journal(directory, "w")) {
      journal.write(started);
      journal.write(new Done(7, 8));
    }
    Path file = directory.resolve("w.jsonl");
    String whole = Files.readString(file);
    Journals journals = new Journals(directory);

    Files.writeString(file, whole.substring(0, whole.length() - 3));
    assertThat(journals.entries()).containsExactly(started);
    assertThat(journals.answer(7)).isEmpty();

    Files.writeString(file, whole);
    assertThat(journals.entries()).containsExactly(started, new Done(7, 8));
    assertThat(journals.answer(7)).contains(8L);
  }
}

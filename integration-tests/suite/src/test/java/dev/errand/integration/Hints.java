package dev.errand.integration;

import dev.errand.spi.HintListener;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Collects the hints of one topic in the default namespace. A gap shows as "missed". */
final class Hints implements HintListener, AutoCloseable {
  private final Queue<String> subjects = new ConcurrentLinkedQueue<>();
  private final TaskStore store;

  Hints(String url, Topic topic) {
    store = Stores.open(Stores.redis(url));
    store.subscribe(topic, this);
  }

  List<String> subjects() {
    return List.copyOf(subjects);
  }

  @Override
  public void hinted(List<String> more) {
    subjects.addAll(more);
  }

  @Override
  public void missed() {
    subjects.add("missed");
  }

  @Override
  public void close() {
    store.close();
  }
}

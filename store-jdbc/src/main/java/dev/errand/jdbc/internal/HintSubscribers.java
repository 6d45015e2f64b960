package dev.errand.jdbc.internal;

import dev.errand.Subscription;
import dev.errand.spi.HintListener;
import dev.errand.spi.Topic;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The subscribers of one client, and the encoding of hints between clients. A hint travels as a
 * line of text: {@code sender TOPIC subject subject ...}, with each subject URL-encoded.
 */
final class HintSubscribers {
  /** PostgreSQL's bound on a notification is 8,000 bytes. */
  private static final int MAX_LINE_LENGTH = 7900;

  /**
   * Marks this client's lines, so that it ignores them: it delivered those hints right after the
   * commit.
   */
  private final String sender = Names.hash(UUID.randomUUID().toString());

  private final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();

  Subscription add(Topic topic, HintListener listener) {
    Subscriber subscriber = new Subscriber(topic, listener);
    subscribers.add(subscriber);
    return () -> subscribers.remove(subscriber);
  }

  void clear() {
    subscribers.clear();
  }

  /**
   * The topics to receive. An ending is also a change but is sent only as ENDED, so CHANGED needs
   * both.
   */
  Set<Topic> topics() {
    Set<Topic> topics = EnumSet.noneOf(Topic.class);
    subscribers.forEach(subscriber -> topics.add(subscriber.topic));
    if (topics.contains(Topic.CHANGED)) {
      topics.add(Topic.ENDED);
    }
    return topics;
  }

  void hinted(Map<Topic, Set<String>> hints) {
    hints.forEach((topic, subjects) -> hinted(topic, List.copyOf(subjects)));
  }

  void missed(Topic... topics) {
    for (Subscriber subscriber : subscribers) {
      if (List.of(topics).contains(subscriber.topic)) {
        subscriber.listener.missed();
      }
    }
  }

  /** Delivers a line from another client, and returns whether its topic was wanted. */
  boolean receive(String line) {
    List<String> words = List.of(line.split(" ", -1));
    if (words.size() < 3 || words.get(0).equals(sender)) {
      return false;
    }
    for (Topic topic : topics()) {
      if (topic.name().equals(words.get(1))) {
        List<String> subjects = words.stream().skip(2).map(Names::decode).toList();
        hinted(topic, subjects);
        if (topic == Topic.ENDED) {
          hinted(Topic.CHANGED, subjects);
        }
        return true;
      }
    }
    return false;
  }

  /** The lines that tell the other clients of an operation's hints. */
  List<HintLine> lines(Map<Topic, Set<String>> hints) {
    Set<String> ended = hints.getOrDefault(Topic.ENDED, Set.of());
    List<HintLine> lines = new ArrayList<>();
    hints.forEach(
        (topic, subjects) ->
            lines.addAll(
                lines(
                    sender,
                    topic,
                    subjects.stream()
                        .filter(id -> topic != Topic.CHANGED || !ended.contains(id))
                        .toList())));
    return lines;
  }

  /** Lines that start with the sender and the topic, and go on with subjects. */
  static List<HintLine> lines(String sender, Topic topic, Collection<String> subjects) {
    List<HintLine> lines = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    for (String subject : subjects) {
      String word = Names.encode(subject);
      if (!text.isEmpty() && text.length() + word.length() >= MAX_LINE_LENGTH) {
        lines.add(new HintLine(topic, text.toString()));
        text.setLength(0);
      }
      text.append(text.isEmpty() ? sender + ' ' + topic : "").append(' ').append(word);
    }
    if (!text.isEmpty()) {
      lines.add(new HintLine(topic, text.toString()));
    }
    return lines;
  }

  private void hinted(Topic topic, List<String> subjects) {
    for (Subscriber subscriber : subscribers) {
      if (subscriber.topic == topic) {
        subscriber.listener.hinted(subjects);
      }
    }
  }

  record HintLine(Topic topic, String text) {}

  private static final class Subscriber {
    final Topic topic;
    final HintListener listener;

    Subscriber(Topic topic, HintListener listener) {
      this.topic = topic;
      this.listener = listener;
    }
  }
}

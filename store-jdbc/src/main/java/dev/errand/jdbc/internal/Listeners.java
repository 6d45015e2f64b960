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

/** The subscribers of one client, and the hints as lines of text between clients. */
final class Listeners {
  /** PostgreSQL's bound on a notification is 8,000 bytes. */
  private static final int LONGEST_LINE = 7900;

  /** Marks this client's lines. It has passed their hints on already, right after the commit. */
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

  /** The topics whose lines are of interest. Endings are changes too, and are sent only once. */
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

  /** Passes on a line from another client, and says whether it was one of interest. */
  boolean heard(String line) {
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
  List<Line> lines(Map<Topic, Set<String>> hints) {
    Set<String> ended = hints.getOrDefault(Topic.ENDED, Set.of());
    List<Line> lines = new ArrayList<>();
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
  static List<Line> lines(String sender, Topic topic, Collection<String> subjects) {
    List<Line> lines = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    for (String subject : subjects) {
      String word = Names.encode(subject);
      if (!text.isEmpty() && text.length() + word.length() >= LONGEST_LINE) {
        lines.add(new Line(topic, text.toString()));
        text.setLength(0);
      }
      text.append(text.isEmpty() ? sender + ' ' + topic : "").append(' ').append(word);
    }
    if (!text.isEmpty()) {
      lines.add(new Line(topic, text.toString()));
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

  record Line(Topic topic, String text) {}

  private static final class Subscriber {
    final Topic topic;
    final HintListener listener;

    Subscriber(Topic topic, HintListener listener) {
      this.topic = topic;
      this.listener = listener;
    }
  }
}

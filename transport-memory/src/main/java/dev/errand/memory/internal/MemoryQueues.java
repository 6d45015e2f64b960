package dev.errand.memory.internal;

import dev.errand.Subscription;
import dev.errand.spi.Transport.Delivery;
import dev.errand.spi.Transport.Receiver;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The queues and topics of one namespace of the memory transport, under one monitor. */
final class MemoryQueues {
  private final Map<String, Queue> queues = new HashMap<>();
  private final List<Listener> listeners = new ArrayList<>();

  synchronized void declare(String name) {
    queue(name);
  }

  synchronized void add(String name, byte[] body) {
    Queue queue = queue(name);
    queue.ready.add(new StoredMessage(body, 0));
    queue.deliver();
  }

  synchronized Subscription receive(
      Object client, String name, int window, Receiver<Delivery> receiver) {
    Queue queue = queue(name);
    Consumer consumer = new Consumer(client, queue, window, receiver);
    queue.consumers.add(consumer);
    queue.deliver();
    return () -> {
      synchronized (this) {
        queue.consumers.remove(consumer);
      }
    };
  }

  synchronized void settle(List<? extends Delivery> deliveries, boolean putBack) {
    Set<Queue> touched = new LinkedHashSet<>();
    // In reverse, so that the messages that are put back keep their order.
    for (int i = deliveries.size() - 1; i >= 0; i--) {
      HeldDelivery held = (HeldDelivery) deliveries.get(i);
      Queue queue = held.consumer.queue;
      if (queue.held.remove(held)) {
        held.consumer.room++;
        touched.add(queue);
        if (putBack) {
          queue.ready.addFirst(new StoredMessage(held.body(), held.returns() + 1));
        }
      }
    }
    touched.forEach(Queue::deliver);
  }

  synchronized Map<String, Long> depth(List<String> names) {
    Map<String, Long> depths = new HashMap<>();
    names.stream()
        .filter(queues::containsKey)
        .forEach(name -> depths.put(name, (long) queue(name).ready.size()));
    return depths;
  }

  synchronized void broadcast(String topic, byte[] body) {
    listeners.stream()
        .filter(listener -> listener.topic.equals(topic))
        .forEach(listener -> listener.receiver.received(body));
  }

  synchronized Subscription listen(Object client, String topic, Receiver<byte[]> receiver) {
    Listener listener = new Listener(client, topic, receiver);
    listeners.add(listener);
    return () -> {
      synchronized (this) {
        listeners.remove(listener);
      }
    };
  }

  synchronized void disconnect(Object client) {
    listeners.removeIf(listener -> listener.client.equals(client));
    for (Queue queue : queues.values()) {
      queue.consumers.removeIf(consumer -> consumer.client.equals(client));
      settle(
          queue.held.stream().filter(held -> held.consumer.client.equals(client)).toList(), true);
    }
  }

  private Queue queue(String name) {
    return queues.computeIfAbsent(name, unused -> new Queue());
  }

  private record StoredMessage(byte[] body, int returns) {}

  private record Listener(Object client, String topic, Receiver<byte[]> receiver) {}

  private final class Queue {
    final Deque<StoredMessage> ready = new ArrayDeque<>();
    final Deque<Consumer> consumers = new ArrayDeque<>();
    final Set<HeldDelivery> held = new LinkedHashSet<>();

    /**
     * Delivers to the consumers in turn, until the queue is empty or every consumer's window is
     * full.
     */
    void deliver() {
      int full = 0;
      while (!ready.isEmpty() && full < consumers.size()) {
        Consumer consumer = consumers.remove();
        consumers.add(consumer);
        full = consumer.room == 0 ? full + 1 : 0;
        if (consumer.room > 0) {
          consumer.room--;
          HeldDelivery delivery = new HeldDelivery(consumer, ready.remove());
          held.add(delivery);
          consumer.receiver.received(delivery);
        }
      }
    }
  }

  private static final class Consumer {
    final Object client;
    final Queue queue;
    final Receiver<Delivery> receiver;
    int room;

    Consumer(Object client, Queue queue, int window, Receiver<Delivery> receiver) {
      this.client = client;
      this.queue = queue;
      this.room = window;
      this.receiver = receiver;
    }
  }

  private final class HeldDelivery implements Delivery {
    final Consumer consumer;
    final StoredMessage message;

    HeldDelivery(Consumer consumer, StoredMessage message) {
      this.consumer = consumer;
      this.message = message;
    }

    @Override
    public byte[] body() {
      return message.body;
    }

    @Override
    public int returns() {
      return message.returns;
    }

    @Override
    public boolean isHeld() {
      synchronized (MemoryQueues.this) {
        return consumer.queue.held.contains(this);
      }
    }
  }
}

package dev.errand.memory.internal;

import dev.errand.BackendException;
import dev.errand.Subscription;
import dev.errand.spi.Transport;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One client's view of queues in memory. Its delays pass in real time. */
final class MemoryTransport implements Transport {
  private final MemoryQueues queues;
  private volatile boolean closed;

  MemoryTransport(MemoryQueues queues) {
    this.queues = queues;
  }

  @Override
  public void send(List<Message> messages) {
    for (Message message : messages) {
      if (message.delay() == 0) {
        open().add(message.queue(), message.body());
      } else {
        open().declare(message.queue());
        CompletableFuture.delayedExecutor(message.delay(), TimeUnit.MILLISECONDS, Runnable::run)
            .execute(() -> queues.add(message.queue(), message.body()));
      }
    }
  }

  @Override
  public Subscription receive(String queue, int window, Receiver<Delivery> receiver) {
    return open().receive(this, queue, window, receiver);
  }

  @Override
  public void acknowledge(List<Delivery> deliveries) {
    queues.settle(deliveries, false);
  }

  @Override
  public void release(List<Delivery> deliveries) {
    queues.settle(deliveries, true);
  }

  @Override
  public Map<String, Long> depth(List<String> names) {
    return open().depth(names);
  }

  @Override
  public void broadcast(String topic, byte[] body) {
    open().broadcast(topic, body);
  }

  @Override
  public Subscription listen(String topic, Receiver<byte[]> receiver) {
    return open().listen(this, topic, receiver);
  }

  @Override
  public void close() {
    closed = true;
    queues.disconnect(this);
  }

  private MemoryQueues open() {
    if (closed) {
      throw new BackendException("The transport is closed.");
    }
    return queues;
  }
}

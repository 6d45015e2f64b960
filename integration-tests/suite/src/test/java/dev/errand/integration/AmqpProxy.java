package dev.errand.integration;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Reads the AMQP frames between clients and a broker, and stands in for RabbitMQ 4.3's timeout. */
final class AmqpProxy implements AutoCloseable {
  private static final int TUNE_OK = 10 << 16 | 31;
  private static final int CANCEL = 60 << 16 | 30;
  private static final int DELIVER = 60 << 16 | 60;
  private static final int ACK = 60 << 16 | 80;
  private static final int NACK = 60 << 16 | 120;

  /** The heartbeat that each connection has settled on, in seconds. */
  final List<Integer> heartbeats = new CopyOnWriteArrayList<>();

  /** The deliveries of runs. */
  final List<Delivery> deliveries = new CopyOnWriteArrayList<>();

  private final InetAddress loopback = InetAddress.getByName("127.0.0.1");
  private final ServerSocket listener = new ServerSocket(0, 50, loopback);
  private final List<Delivery> timedOut = new CopyOnWriteArrayList<>();
  private final String url;

  AmqpProxy(String brokerUrl, int brokerPort) throws IOException {
    url = brokerUrl.replaceFirst("@.*", "@127.0.0.1:" + listener.getLocalPort());
    inBackground(
        () -> {
          while (true) {
            Pipe pipe = new Pipe(listener.accept(), new Socket(loopback, brokerPort));
            inBackground(() -> pump(pipe, true));
            inBackground(() -> pump(pipe, false));
          }
        });
  }

  String url() {
    return url;
  }

  /**
   * Returns the message to its queue, cancels its consumer, leaves the channel open, and ignores a
   * late acknowledgement.
   */
  void timeOut(Delivery delivery) throws IOException {
    timedOut.add(delivery);
    byte[] noWait = {1};
    byte[] cancel = method(delivery.channel, CANCEL, delivery.consumer, noWait);
    byte[] requeue = ByteBuffer.allocate(9).putLong(delivery.tag).put((byte) 2).array();
    write(delivery.pipe.broker, cancel);
    write(delivery.pipe.broker, method(delivery.channel, NACK, requeue));
    write(delivery.pipe.client, cancel);
  }

  /** Its connections end with their clients. */
  @Override
  public void close() throws IOException {
    listener.close();
  }

  private void pump(Pipe pipe, boolean requests) throws IOException {
    try (Socket from = requests ? pipe.client : pipe.broker;
        Socket to = requests ? pipe.broker : pipe.client) {
      to.setTcpNoDelay(true);
      DataInputStream in = new DataInputStream(from.getInputStream());
      if (requests) {
        write(to, in.readNBytes(8));
      }
      while (true) {
        byte[] frame = new byte[7];
        in.readFully(frame);
        frame = Arrays.copyOf(frame, 8 + ByteBuffer.wrap(frame).getInt(3));
        in.readFully(frame, 7, frame.length - 7);
        if (frame[0] != 1 || passes(pipe, ByteBuffer.wrap(frame))) {
          write(to, frame);
        }
      }
    }
  }

  private boolean passes(Pipe pipe, ByteBuffer frame) {
    short channel = frame.getShort(1);
    int method = frame.getInt(7);
    if (method == TUNE_OK) {
      heartbeats.add((int) frame.getShort(17));
    } else if (method == DELIVER && frame.get(12) == 'e') {
      // Errand names the consumers of runs, and the broker those of inboxes.
      byte[] consumer = Arrays.copyOfRange(frame.array(), 11, 12 + frame.get(11));
      deliveries.add(new Delivery(pipe, channel, consumer, frame.getLong(11 + consumer.length)));
    } else if (method == ACK) {
      return timedOut.stream()
          .noneMatch(it -> it.pipe == pipe && it.channel == channel && it.tag == frame.getLong(11));
    }
    return true;
  }

  private static byte[] method(short channel, int method, byte[]... arguments) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(arguments).forEach(all::writeBytes);
    ByteBuffer frame = ByteBuffer.allocate(12 + all.size());
    frame.put((byte) 1).putShort(channel).putInt(4 + all.size()).putInt(method);
    return frame.put(all.toByteArray()).put((byte) 0xCE).array();
  }

  private static void write(Socket socket, byte[] frame) throws IOException {
    synchronized (socket) {
      socket.getOutputStream().write(frame);
    }
  }

  private static void inBackground(Job job) {
    Thread thread =
        new Thread(
            () -> {
              try {
                job.run();
              } catch (IOException closed) {
                // A socket has closed, which is how each job ends.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  record Delivery(Pipe pipe, short channel, byte[] consumer, long tag) {}

  record Pipe(Socket client, Socket broker) {}

  private interface Job {
    void run() throws IOException;
  }
}

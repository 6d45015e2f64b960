package dev.errand.webhooks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** An endpoint on a loopback port that does not finish a reply, and sees its callers hang up. */
final class Misbehaver implements AutoCloseable {
  private static final String OK = "HTTP/1.1 200 OK\r\n";

  static final Habit HANG = out -> {};
  static final Habit FLOOD = out -> repeat(out, OK + "\r\n", "x".repeat(8192), 0);
  static final Habit DRIP_BODY = out -> repeat(out, OK + "\r\n", "x", 20);
  static final Habit DRIP_HEADERS = out -> repeat(out, OK, "A: b\r\n", 20);
  static final Habit GIBBERISH = out -> out.write("\033[2J nonsense\r\n".getBytes(ISO_8859_1));

  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
  private final Set<Socket> open = ConcurrentHashMap.newKeySet();
  private final AtomicInteger accepted = new AtomicInteger();

  Misbehaver(Habit habit) throws IOException {
    inBackground(
        () -> {
          while (true) {
            Socket socket = server.accept();
            open.add(socket);
            accepted.incrementAndGet();
            inBackground(() -> serve(socket, habit));
          }
        });
  }

  /** Sends the text, and then nothing more. */
  static Habit stallingAfter(String text) {
    return out -> out.write(text.getBytes(ISO_8859_1));
  }

  int port() {
    return server.getLocalPort();
  }

  String url() {
    return "http://127.0.0.1:" + port() + "/hook";
  }

  int accepted() {
    return accepted.get();
  }

  int openConnections() {
    return open.size();
  }

  @Override
  public void close() throws IOException {
    server.close();
    for (Socket socket : open) {
      socket.close();
    }
  }

  private void serve(Socket socket, Habit habit) throws IOException, InterruptedException {
    try (socket) {
      socket.getInputStream().read();
      habit.answer(socket.getOutputStream());
      socket.getInputStream().transferTo(OutputStream.nullOutputStream());
    } finally {
      open.remove(socket);
    }
  }

  private static void repeat(OutputStream out, String start, String part, long pauseMillis)
      throws IOException, InterruptedException {
    out.write(start.getBytes(ISO_8859_1));
    while (true) {
      out.write(part.getBytes(ISO_8859_1));
      Thread.sleep(pauseMillis);
    }
  }

  private static void inBackground(Work work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (IOException | InterruptedException closed) {
                // Each piece of work ends when its socket closes.
              }
            },
            "misbehaver");
    thread.setDaemon(true);
    thread.start();
  }

  interface Habit {
    void answer(OutputStream out) throws IOException, InterruptedException;
  }

  private interface Work {
    void run() throws IOException, InterruptedException;
  }
}

package dev.errand.servers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** A connection for looking at a server and changing it by hand, apart from the code under test. */
public final class RedisConsole implements AutoCloseable {
  private final Socket socket;
  private final InputStream in;

  RedisConsole(int port) {
    try {
      socket = new Socket(Ports.loopback(), port);
      socket.setSoTimeout(60_000);
      in = new BufferedInputStream(socket.getInputStream());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Sends a command, and gives its reply as a String, a Long or a List of these. Nil is "".
   *
   * @throws IllegalStateException if the reply is an error
   */
  public Object call(String... command) {
    StringBuilder request = new StringBuilder("*" + command.length + "\r\n");
    for (String word : command) {
      request.append('$').append(word.getBytes(UTF_8).length).append("\r\n");
      request.append(word).append("\r\n");
    }
    try {
      socket.getOutputStream().write(request.toString().getBytes(UTF_8));
      return reply();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Object reply() throws IOException {
    int kind = in.read();
    String line = line();
    return switch (kind) {
      case '+' -> line;
      case ':' -> Long.valueOf(line);
      case '$' -> bulk(Integer.parseInt(line));
      case '*' -> array(Integer.parseInt(line));
      default -> throw new IllegalStateException(line);
    };
  }

  private String bulk(int length) throws IOException {
    return length < 0 ? "" : new String(in.readNBytes(length + 2), 0, length, UTF_8);
  }

  private List<Object> array(int length) throws IOException {
    List<Object> values = new ArrayList<>();
    for (int i = 0; i < length; i++) {
      values.add(reply());
    }
    return values;
  }

  private String line() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException("Redis closed the connection.");
      }
      line.write(next);
    }
    return line.toString(UTF_8).stripTrailing();
  }
}

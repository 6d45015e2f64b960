package dev.errand.integration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.servers.Ports;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** Answers one client as Redis 6.2 with AUTH renamed away would, as far as connecting goes. */
final class OldRedis implements AutoCloseable {
  private static final String INFO = "# Server\r\nredis_version:6.2.14\r\nrole:master\r\n";

  private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByName(Ports.HOST));

  OldRedis() throws IOException {
    new Thread(this::serve, "old-redis").start();
  }

  String address() {
    return Ports.HOST + ":" + listener.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }

  private void serve() {
    try (Socket client = listener.accept()) {
      BufferedReader in = new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
      for (String header = in.readLine(); header != null; header = in.readLine()) {
        List<String> words = new ArrayList<>();
        for (int left = Integer.parseInt(header.substring(1)); left > 0; left--) {
          in.readLine();
          words.add(in.readLine());
        }
        client.getOutputStream().write((reply(words) + "\r\n").getBytes(UTF_8));
      }
    } catch (IOException ignored) {
      // The client has hung up.
    }
  }

  private static String reply(List<String> words) {
    return switch (words.get(0)) {
      case "PING" -> "+PONG";
      case "INFO" -> "$" + INFO.length() + "\r\n" + INFO;
      default -> "-ERR unknown command `" + words.get(0) + "`, with args beginning with: " + words;
    };
  }
}

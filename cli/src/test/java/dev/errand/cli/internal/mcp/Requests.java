package dev.errand.cli.internal.mcp;

/** Messages as a client writes them, each on one line. */
final class Requests {
  static final String INITIALIZE =
      request(
          0,
          "initialize",
          """
          {"protocolVersion":"2025-06-18","capabilities":{},\
          "clientInfo":{"name":"test","version":"1"}}""");

  private Requests() {}

  static String request(int id, String method, String params) {
    return "{\"jsonrpc\":\"2.0\",\"id\":%s,\"method\":\"%s\",\"params\":%s}"
        .formatted(id, method, params);
  }

  static String notification(String name, String params) {
    return "{\"jsonrpc\":\"2.0\",\"method\":\"notifications/%s\",\"params\":%s}"
        .formatted(name, params);
  }

  /** Any fields end with a comma. */
  static String stateless(int id, String method, String fields) {
    return request(
        id,
        method,
        """
        {%s"_meta":{"io.modelcontextprotocol/protocolVersion":"2026-07-28",\
        "io.modelcontextprotocol/clientCapabilities":{},\
        "io.modelcontextprotocol/clientInfo":{"name":"test","version":"1"}}}"""
            .formatted(fields));
  }
}

package dev.errand.servers;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A private RabbitMQ node on free loopback ports. It has its own epmd, Erlang cookie and
 * configuration, so it cannot see another node on the machine.
 */
public final class RabbitProcess implements AutoCloseable {
  static final String READY = "Server startup complete";

  private static final String TLS_LISTENER = "listeners.ssl.default";

  private final Scratch scratch = new Scratch();
  private final int port = Ports.free();
  private final int epmdPort = Ports.free();
  private final int distributionPort = Ports.free();
  private final String node = "errand-" + port + "@localhost";
  private final Map<String, String> config = new TreeMap<>();
  private final ChildProcess epmd;
  private ChildProcess process;

  private RabbitProcess(Map<String, String> extraConfig) {
    config.put("listeners.tcp.default", Ports.HOST + ":" + port);
    config.put("default_user", Login.USER);
    config.put("default_pass", Login.PASSWORD);
    config.putAll(extraConfig);
    scratch.write("rabbitmq.conf", assignments(config, " = "));
    epmd =
        ChildProcess.start(
            List.of(
                program("epmd"), "-d", "-address", Ports.HOST, "-port", String.valueOf(epmdPort)),
            scratch.file("epmd.log"));
    epmd.awaitOutput("epmd running");
    process = launch();
  }

  /**
   * Starts a node with RabbitMQ's default durability, and no plugins.
   *
   * @throws IllegalStateException if RabbitMQ is not installed, or does not start
   */
  public static RabbitProcess start() {
    return start(Map.of());
  }

  /** Starts a node with these entries in its rabbitmq.conf, such as {@code consumer_timeout}. */
  public static RabbitProcess start(Map<String, String> config) {
    return new RabbitProcess(config);
  }

  /** Starts a node that also has a TLS port, which asks for no client certificate. */
  public static RabbitProcess startWithTls(Certificates certificates) {
    return startWithTls(certificates, Map.of());
  }

  /**
   * The same, with further entries, which can replace those for TLS: {@code ssl_options.verify}.
   */
  public static RabbitProcess startWithTls(Certificates certificates, Map<String, String> config) {
    Map<String, String> all = new HashMap<>();
    all.put(TLS_LISTENER, Ports.HOST + ":" + Ports.free());
    all.put("ssl_options.cacertfile", certificates.ca().toString());
    all.put("ssl_options.certfile", certificates.certificate().toString());
    all.put("ssl_options.keyfile", certificates.key().toString());
    all.put("ssl_options.verify", "verify_none");
    all.putAll(config);
    return start(all);
  }

  /**
   * The node's URL, with an administrator's login. The URL ends at the port, so a virtual host can
   * follow.
   */
  public String url() {
    return url("amqp", port);
  }

  /** As {@link #url}, for the TLS port. */
  public String tlsUrl() {
    return url("amqps", tlsPort());
  }

  /** The name of the administrator in {@link #url}. */
  public String user() {
    return config.getOrDefault("default_user", "");
  }

  /** The server's port for connections without TLS. */
  public int port() {
    return port;
  }

  /**
   * The server's port for connections with TLS.
   *
   * @throws IllegalStateException if it has none
   */
  public int tlsPort() {
    String listener = config.get(TLS_LISTENER);
    if (listener == null) {
      throw new IllegalStateException("This node has no TLS port. Start it with startWithTls.");
    }
    return Integer.parseInt(listener.substring(listener.lastIndexOf(':') + 1));
  }

  /**
   * Runs rabbitmqctl against this node, and gives what it printed, without its banner.
   *
   * @throws IllegalStateException with its output, if it fails
   */
  public String ctl(String... arguments) {
    int ownPort = Ports.free();
    Map<String, String> environment = environment();
    environment.put("RABBITMQ_CTL_DIST_PORT_MIN", String.valueOf(ownPort));
    environment.put("RABBITMQ_CTL_DIST_PORT_MAX", String.valueOf(ownPort));
    List<String> command = command(environment, "rabbitmqctl");
    command.addAll(List.of("--node", node, "--quiet"));
    command.addAll(List.of(arguments));
    return ChildProcess.run("rabbitmqctl", command, scratch.file("ctl-" + ownPort + ".log"));
  }

  /**
   * Makes the quorum queues declared so far survive {@link #kill}. RabbitMQ 3.10 saves their names
   * a moment after it answers. A queue whose name it had not saved comes back with no messages and
   * no leader.
   */
  public void saveQueueNames() {
    ctl("eval", "[ok = dets:sync(Table) || Table <- dets:all()].");
  }

  /**
   * Shortens, from the next {@link #restart}, the 3 minutes after which the node tries again to
   * pass on an expired message. The first try can fail while the node is still starting.
   */
  public void retryDeadLetteringAfter(Duration pause) {
    String setting = "{dead_letter_worker_publisher_confirm_timeout, " + pause.toMillis() + "}";
    scratch.write("advanced.config", List.of("[{rabbit, [" + setting + "]}]."));
  }

  /**
   * Ends the server with SIGKILL, and keeps its files. After declaring a queue, call {@link
   * #saveQueueNames} first.
   */
  public void kill() {
    process.close();
  }

  /**
   * Kills the server if it is running, starts it on the same ports and files, and waits until it is
   * ready.
   */
  public void restart() {
    kill();
    process = launch();
  }

  @Override
  public void close() {
    kill();
    epmd.close();
    scratch.close();
  }

  private String url(String scheme, int onPort) {
    return "%s://%s:%s@%s:%s"
        .formatted(scheme, user(), config.get("default_pass"), Ports.HOST, onPort);
  }

  private ChildProcess launch() {
    ChildProcess child =
        ChildProcess.start(command(environment(), "rabbitmq-server"), scratch.file("rabbitmq.log"));
    child.awaitOutput(READY);
    return child;
  }

  private Map<String, String> environment() {
    Map<String, String> environment = new TreeMap<>();
    environment.put("PATH", System.getenv().getOrDefault("PATH", "/usr/bin:/bin"));
    environment.put("LC_ALL", "C.UTF-8");
    // Erlang keeps its cookie here.
    environment.put("HOME", scratch.directory().toString());
    environment.put("ERL_EPMD_PORT", String.valueOf(epmdPort));
    // These reach every Erlang VM: also rabbitmqctl, and the one that the node runs to start epmd.
    environment.put(
        "ERL_AFLAGS",
        "-start_epmd false -kernel inet_dist_use_interface {127,0,0,1}"
            + " +sbwt none +sbwtdcpu none +sbwtdio none");
    environment.put("RABBITMQ_NODENAME", node);
    environment.put("RABBITMQ_DIST_PORT", String.valueOf(distributionPort));
    // Bound schedulers would share the first cores with those of every other node.
    environment.put("RABBITMQ_SCHEDULER_BIND_TYPE", "u");
    environment.put("RABBITMQ_LOGS", "-");
    Map.of(
            "RABBITMQ_CONF_ENV_FILE", "rabbitmq-env.conf",
            "RABBITMQ_CONFIG_FILE", "rabbitmq.conf",
            "RABBITMQ_CONFIG_FILES", "conf.d",
            "RABBITMQ_ADVANCED_CONFIG_FILE", "advanced.config",
            "RABBITMQ_ENABLED_PLUGINS_FILE", "enabled_plugins",
            "RABBITMQ_MNESIA_BASE", "data",
            "RABBITMQ_LOG_BASE", "log")
        .forEach((variable, name) -> environment.put(variable, scratch.file(name).toString()));
    return environment;
  }

  /**
   * The command inherits no environment variable, since one could point it at another node or its
   * files.
   */
  private static List<String> command(Map<String, String> environment, String name) {
    List<String> command = new ArrayList<>(List.of("env", "-i"));
    command.addAll(assignments(environment, "="));
    command.add(program(name));
    return command;
  }

  private static List<String> assignments(Map<String, String> values, String sign) {
    return values.entrySet().stream().map(e -> e.getKey() + sign + e.getValue()).toList();
  }

  /** What Debian has on the PATH are wrappers, which switch to the system service's user. */
  private static String program(String name) {
    return Programs.find(name, "rabbitmq-server", List.of("/usr/lib/rabbitmq/bin"));
  }
}

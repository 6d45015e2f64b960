package dev.errand.redis.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.errand.BackendException;
import dev.errand.internal.Text;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.ConnectionFuture;
import io.lettuce.core.MaintNotificationsConfig;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.SslOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.metrics.CommandLatencyRecorder;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.NettyCustomizer;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.handler.ssl.SslHandler;
import io.netty.resolver.DefaultAddressResolverGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/**
 * Opens connections, and owns the threads under them.
 *
 * <p>Lettuce's own reconnecting is off. It would send commands again after their callers had given
 * up, and stay with a master that has been demoted. A {@link ManagedConnection} reconnects in its
 * place.
 */
final class ConnectionFactory implements AutoCloseable {
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

  private final RedisUrl url;
  private final ClientResources resources;
  private final RedisClient client;

  ConnectionFactory(RedisUrl url) {
    this.url = url;
    ClientOptions options = options(url);
    resources =
        ClientResources.builder()
            .ioThreadPoolSize(2)
            .computationThreadPoolSize(2)
            .threadFactoryProvider(pool -> new DefaultThreadFactory("errand-" + pool, true))
            .addressResolverGroup(DefaultAddressResolverGroup.INSTANCE)
            .commandLatencyRecorder(CommandLatencyRecorder.disabled())
            .nettyCustomizer(new ChannelSetup(url))
            .build();
    client = RedisClient.create(resources);
    client.setOptions(options);
  }

  /** Connects to a server that holds data. */
  StatefulRedisConnection<byte[], byte[]> commands(Address address) {
    return commands(address, url.login(), url.database());
  }

  StatefulRedisConnection<byte[], byte[]> commands(Address address, Login login, int database) {
    return await(
        address, client.connectAsync(ByteArrayCodec.INSTANCE, uri(address, login, database)));
  }

  StatefulRedisPubSubConnection<byte[], byte[]> pubSub(Address address) {
    return await(
        address, client.connectPubSubAsync(ByteArrayCodec.INSTANCE, uri(address, url.login(), 0)));
  }

  /** Closes a connection, and waits for that: Lettuce warns about one that is closed twice. */
  static void closeAndWait(StatefulConnection<?, ?> connection) {
    if (!(connection instanceof RedisChannelHandler<?, ?> handler && handler.isClosed())) {
      new Deadline(CLOSE_TIMEOUT).awaitEnd(connection.closeAsync());
    }
  }

  @Override
  public void close() {
    Deadline deadline = new Deadline(CLOSE_TIMEOUT);
    deadline.awaitEnd(client.shutdownAsync(0, CLOSE_TIMEOUT.toMillis(), MILLISECONDS));
    deadline.awaitEnd(resources.shutdown(0, CLOSE_TIMEOUT.toMillis(), MILLISECONDS));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A late failure leaves nothing to close.
  private <C extends StatefulConnection<?, ?>> C await(
      Address address, ConnectionFuture<C> attempt) {
    try {
      // Lettuce times out the connect and the handshake itself, and knows better which failed.
      return new Deadline(url.timeout().multipliedBy(2).plusSeconds(1)).await(attempt);
    } catch (ExecutionException | TimeoutException e) {
      attempt.thenCompose(late -> late.closeAsync());
      throw RedisErrors.explain("Cannot connect to Redis at " + address + tlsNote(e), e);
    }
  }

  /** When only one side speaks TLS, all that the client sees is silence or a closed socket. */
  private String tlsNote(Exception failure) {
    if (url.tls().isPresent()) {
      return " over TLS";
    }
    return RedisErrors.code(failure).isEmpty() ? " without TLS" : "";
  }

  private RedisURI uri(Address address, Login login, int database) {
    RedisURI.Builder uri =
        RedisURI.Builder.redis(address.host(), address.port())
            .withSsl(url.tls().isPresent())
            .withDatabase(database)
            .withTimeout(url.timeout());
    if (!login.user().isEmpty()) {
      uri.withAuthentication(login.user(), login.password());
    } else if (!login.password().isEmpty()) {
      uri.withPassword(login.password().toCharArray());
    }
    return uri.build();
  }

  private static ClientOptions options(RedisUrl url) {
    SocketOptions.KeepAliveOptions keepAlive =
        SocketOptions.KeepAliveOptions.builder()
            .enable()
            .idle(Duration.ofSeconds(15))
            .interval(Duration.ofSeconds(5))
            .count(3)
            .build();
    ClientOptions.Builder options =
        ClientOptions.builder()
            .autoReconnect(false)
            .disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS)
            .protocolVersion(ProtocolVersion.RESP2)
            .timeoutOptions(TimeoutOptions.builder().timeoutCommands(false).build())
            .socketOptions(
                SocketOptions.builder().connectTimeout(url.timeout()).keepAlive(keepAlive).build());
    try {
      options.maintNotificationsConfig(MaintNotificationsConfig.disabled());
    } catch (NoClassDefFoundError beforeLettuce7) {
      // Spring Boot may choose Lettuce 6, which has no maintenance notifications to turn off.
    }
    url.tls().ifPresent(tls -> options.sslOptions(sslOptions(tls, url.timeout())));
    return options.build();
  }

  private static SslOptions sslOptions(RedisUrl.Tls tls, Duration timeout) {
    SslOptions.Builder builder = SslOptions.builder().jdkSslProvider().handshakeTimeout(timeout);
    tls.ca().ifPresent(ca -> builder.trustManager(readable("ca", ca)));
    tls.identity()
        .ifPresent(
            identity ->
                builder.keyManager(
                    readable("cert", identity.certificate()),
                    readable("key", identity.key()),
                    null));
    SslOptions options = builder.build();
    try {
      options.createSslContextBuilder();
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw new BackendException(
          "Cannot set up TLS: " + e.getMessage() + ". Give PEM files, with the key in PKCS #8.", e);
    }
    return options;
  }

  private static File readable(String parameter, Path file) {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new BackendException(
          "Cannot set up TLS: %s=%s in the Redis URL is not a readable file."
              .formatted(parameter, Text.quote(file.toString())));
    }
    return file.toFile();
  }

  private record ChannelSetup(RedisUrl url) implements NettyCustomizer {
    /** Otherwise the kernel goes on trying to deliver commands whose callers have given up. */
    @Override
    public void afterBootstrapInitialized(Bootstrap bootstrap) {
      bootstrap.option(ChannelOption.SO_LINGER, 0);
    }

    @Override
    public void afterChannelInitialized(Channel channel) {
      SslHandler tls = channel.pipeline().get(SslHandler.class);
      if (tls != null) {
        UrlHostName.askFor(url, tls.engine());
      }
    }
  }
}

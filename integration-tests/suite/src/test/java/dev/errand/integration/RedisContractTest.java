package dev.errand.integration;

import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisServers;
import dev.errand.spi.Backend;
import dev.errand.testkit.contract.BackendContract;
import io.lettuce.core.RedisClient;
import io.lettuce.core.ScanArgs;
import io.lettuce.core.ScanIterator;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

@NeedsServer
class RedisContractTest extends BackendContract {
  private static RedisClient client;
  private static RedisCommands<byte[], byte[]> redis;

  @BeforeAll
  static void connect() {
    client = RedisClient.create(RedisServers.sharedUrl());
    redis = client.connect(ByteArrayCodec.INSTANCE).sync();
  }

  @AfterAll
  static void disconnect() {
    client.shutdown();
  }

  @Override
  protected Backend backend() {
    return backendFor(RedisServers.sharedUrl());
  }

  @Override
  protected void deleteNamespace(String namespace) {
    ScanArgs own = ScanArgs.Builder.matches("*" + namespace + "*").limit(10_000);
    byte[][] keys = ScanIterator.scan(redis, own).stream().toArray(byte[][]::new);
    if (keys.length > 0) {
      redis.unlink(keys);
    }
  }
}

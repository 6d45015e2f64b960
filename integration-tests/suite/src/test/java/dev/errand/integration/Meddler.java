package dev.errand.integration;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;

/** Connections to a real database, with which a test can interfere. */
final class Meddler {
  final String url;
  final AtomicBoolean loseNextCommit = new AtomicBoolean();
  final AtomicBoolean freezeNextCommit = new AtomicBoolean();
  final AtomicBoolean swallowListen = new AtomicBoolean();
  final CountDownLatch thaw = new CountDownLatch(1);

  Meddler(String url) {
    this.url = url;
  }

  DataSource dataSource() {
    return (DataSource)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {DataSource.class},
            (proxy, method, arguments) -> wrap(DriverManager.getConnection(url)));
  }

  private Object wrap(Connection connection) {
    AtomicBoolean writes = new AtomicBoolean();
    return Proxy.newProxyInstance(
        getClass().getClassLoader(),
        new Class<?>[] {Connection.class},
        (proxy, method, arguments) -> {
          if (method.getName().equals("prepareStatement") && arguments[0] instanceof String text) {
            writes.compareAndSet(
                false, text.matches("(INSERT INTO|MERGE INTO|UPDATE) errand_runs.*"));
            if (text.startsWith("COMMIT") && writes.get() && freezeNextCommit.getAndSet(false)) {
              thaw.await();
            }
            arguments[0] = swallowListen.get() && text.startsWith("LISTEN") ? "SELECT 1" : text;
          }
          boolean commit = method.getName().equals("commit") && writes.get();
          if (commit && freezeNextCommit.getAndSet(false)) {
            thaw.await();
          }
          try {
            Object answer = method.invoke(connection, arguments);
            if (commit && loseNextCommit.getAndSet(false)) {
              throw new SQLException("The test has cut the connection.", "08006");
            }
            return answer;
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        });
  }
}

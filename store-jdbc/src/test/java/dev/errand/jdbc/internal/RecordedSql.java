package dev.errand.jdbc.internal;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Records the statements that a dialect sends, with no database behind it. */
final class RecordedSql {
  final List<String> texts = new ArrayList<>();

  /** The parameters of each statement. An SQL array is a list that starts with its type. */
  final List<List<Object>> parameters = new ArrayList<>();

  final Sql sql;

  /** What every UPDATE reports. */
  int updateCount;

  RecordedSql(Dialect dialect) {
    sql = new Sql(connection(), dialect);
  }

  static <T> T stub(Class<T> type, InvocationHandler handler) {
    return type.cast(
        Proxy.newProxyInstance(RecordedSql.class.getClassLoader(), new Class<?>[] {type}, handler));
  }

  private Connection connection() {
    return stub(
        Connection.class,
        (self, method, arguments) -> {
          if (method.getName().equals("createArrayOf")) {
            List<Object> array = new ArrayList<>(Arrays.asList((Object[]) arguments[1]));
            array.add(0, arguments[0]);
            parameters.get(parameters.size() - 1).add(array);
            return null;
          }
          texts.add((String) arguments[0]);
          return statement();
        });
  }

  private PreparedStatement statement() {
    List<Object> bound = new ArrayList<>();
    parameters.add(bound);
    return stub(
        PreparedStatement.class,
        (self, method, arguments) ->
            switch (method.getName()) {
              case "setString", "setLong", "setBytes" -> bound.add(arguments[1]);
              case "setNull" -> bound.add(null);
              case "execute" -> false;
              case "executeUpdate" -> updateCount;
              default -> null;
            });
  }
}

package dev.errand.core.internal.data;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Inspects an application's class by reflection, independently of the mapper. */
final class Members {
  private static final Pattern PREFIX = Pattern.compile("^(get(Is)?|is|m)(?=\\p{Lu})|^m?_");
  private static final Pattern KOTLIN_SUFFIX = Pattern.compile("[-$].*");
  private static final Pattern PROXY =
      Pattern.compile("\\$(\\$|HibernateProxy|MockitoMock|ByteBuddy|Proxy\\d)");

  private Members() {}

  /** The fields that hold an object's data: none that the JDK, a compiler or a proxy declares. */
  static List<Field> dataFields(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> owner = type; owner != null && !isJdk(owner); owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
            && !field.isSynthetic()
            && !field.getName().contains("$")) {
          fields.add(field);
        }
      }
    }
    return fields;
  }

  /**
   * What the names of a field, its getter and its constructor parameter have in common: {@code
   * isAdmin}, {@code getAdmin} and {@code m_admin} all give {@code admin}.
   */
  static String stem(String name) {
    String bare = KOTLIN_SUFFIX.matcher(name).replaceFirst("");
    return PREFIX.matcher(bare).replaceFirst("").toLowerCase(Locale.ROOT);
  }

  /** The class that a generated proxy extends, or the class itself. */
  static Class<?> withoutProxy(Class<?> type) {
    Class<?> parent = type.getSuperclass();
    return parent != null && PROXY.matcher(type.getName()).find() ? withoutProxy(parent) : type;
  }

  static boolean isJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
  }
}

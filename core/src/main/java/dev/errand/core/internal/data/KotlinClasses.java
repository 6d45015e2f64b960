package dev.errand.core.internal.data;

import com.fasterxml.jackson.databind.AnnotationIntrospector;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.Module;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyName;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.BasicBeanDescription;
import com.fasterxml.jackson.databind.introspect.BasicClassIntrospector;
import com.fasterxml.jackson.databind.introspect.ClassIntrospector;
import com.fasterxml.jackson.databind.introspect.NopAnnotationIntrospector;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Uses Jackson's module for Kotlin, if the application has it. Errand does not depend on it. */
final class KotlinClasses {
  private static final Logger LOG = LoggerFactory.getLogger(KotlinClasses.class);
  private static final String PACKAGE = "com.fasterxml.jackson.module.kotlin.";

  private KotlinClasses() {}

  static boolean isKotlin(Class<?> type) {
    return Arrays.stream(type.getDeclaredAnnotations())
        .anyMatch(each -> each.annotationType().getName().equals("kotlin.Metadata"));
  }

  static boolean hasModule(ObjectMapper mapper) {
    return mapper.getRegisteredModuleIds().contains(PACKAGE + "KotlinModule");
  }

  /** Registers the module, unless the application has done so with settings of its own. */
  static void support(ObjectMapper mapper, Layouts baseLayouts) {
    Module module = hasModule(mapper) ? null : load();
    if (module != null) {
      mapper.registerModule(module);
      ClassIntrospector classes = new OnlyWhereNeeded(baseLayouts);
      DeserializationConfig reading = mapper.getDeserializationConfig();
      AnnotationIntrospector aliases = new GetterNames(reading.getAnnotationIntrospector());
      mapper.setConfig(reading.with(classes).withAppendedAnnotationIntrospector(aliases));
      mapper.setConfig(mapper.getSerializationConfig().with(classes));
    }
  }

  /** The feature gives {@code xCoord} one name, where its getter would write {@code xcoord}. */
  private static @Nullable Module load() {
    try {
      Class<?> builder = Class.forName(PACKAGE + "KotlinModule$Builder");
      Class<?> features = Class.forName(PACKAGE + "KotlinFeature");
      Object settings = builder.getConstructor().newInstance();
      builder
          .getMethod("enable", features)
          .invoke(settings, features.getField("KotlinPropertyNameAsImplicitName").get(null));
      return (Module) builder.getMethod("build").invoke(settings);
    } catch (ClassNotFoundException absent) {
      return null;
    } catch (ReflectiveOperationException | LinkageError e) {
      LOG.warn("Jackson's Kotlin module is on the class path, but cannot be loaded.", e);
      return null;
    }
  }

  /**
   * Bypasses the Kotlin module for a class that survives a round trip without it. The module would
   * rename {@code var isAdmin} from {@code admin} to {@code isAdmin}, which a worker without the
   * module would ignore.
   */
  private static final class OnlyWhereNeeded extends BasicClassIntrospector {
    private static final long serialVersionUID = 1;

    private final transient Layouts baseLayouts;

    OnlyWhereNeeded(Layouts baseLayouts) {
      this.baseLayouts = baseLayouts;
    }

    @Override
    public BasicBeanDescription forSerialization(
        SerializationConfig config, JavaType type, MixInResolver mixIns) {
      AnnotationIntrospector plain =
          baseLayouts.mapper.getSerializationConfig().getAnnotationIntrospector();
      return super.forSerialization(
          worksWithoutModule(type) ? config.with(plain) : config, type, mixIns);
    }

    @Override
    public BasicBeanDescription forDeserialization(
        DeserializationConfig config, JavaType type, MixInResolver mixIns) {
      AnnotationIntrospector plain =
          baseLayouts.mapper.getDeserializationConfig().getAnnotationIntrospector();
      return super.forDeserialization(
          worksWithoutModule(type) ? config.with(plain) : config, type, mixIns);
    }

    @Override
    public ClassIntrospector copy() {
      return this;
    }

    /**
     * Without the module, Jackson sees no getter in {@code isOpen()} unless that returns a boolean.
     */
    private boolean worksWithoutModule(JavaType type) {
      if (!isKotlin(type.getRawClass())) {
        return false;
      }
      Layout layout = baseLayouts.of(type);
      return layout.creatable()
          && layout.unread().isEmpty()
          && layout.unwritten().stream().noneMatch(field -> field.getName().startsWith("is"));
    }
  }

  /** Also reads the name that a client without the module writes: {@code admin} for isAdmin. */
  private static final class GetterNames extends NopAnnotationIntrospector {
    private static final long serialVersionUID = 1;
    private static final Pattern START = Pattern.compile("^(?:is(?=\\p{Lu}))?(.\\p{Lu}*)");

    private final AnnotationIntrospector kotlin;

    GetterNames(AnnotationIntrospector kotlin) {
      this.kotlin = kotlin;
    }

    @Override
    public @Nullable List<PropertyName> findPropertyAliases(Annotated annotated) {
      if (!(annotated instanceof AnnotatedMember member) || !isKotlin(member.getDeclaringClass())) {
        return null;
      }
      String implicit = kotlin.findImplicitPropertyName(member);
      String name = implicit == null ? member.getName() : implicit;
      String alias = START.matcher(name).replaceFirst(m -> m.group(1).toLowerCase(Locale.ROOT));
      return alias.equals(name) ? null : List.of(PropertyName.construct(alias));
    }
  }
}

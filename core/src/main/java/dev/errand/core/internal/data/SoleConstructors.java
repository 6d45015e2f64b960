package dev.errand.core.internal.data;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.core.Version;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.Module;
import com.fasterxml.jackson.databind.cfg.MapperConfig;
import com.fasterxml.jackson.databind.deser.ValueInstantiator;
import com.fasterxml.jackson.databind.deser.ValueInstantiators;
import com.fasterxml.jackson.databind.deser.std.StdValueInstantiator;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedConstructor;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.introspect.AnnotatedWithParams;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.introspect.NopAnnotationIntrospector;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads a class through its one constructor, such as that of Lombok's {@code @Value}, if it was
 * compiled with parameter names and Jackson has no other way to make it.
 *
 * <p>Jackson's own module for parameter names would not do. It changes how a {@code @JsonCreator}
 * with one parameter is read, and it leaves a parameter {@code isAdmin} without the property {@code
 * admin} that its getter writes.
 */
final class SoleConstructors extends NopAnnotationIntrospector implements ValueInstantiators {
  private static final long serialVersionUID = 1;

  private final transient Layouts baseLayouts;
  private final transient Map<Class<?>, List<String>> propertiesByClass = new ConcurrentHashMap<>();

  SoleConstructors(Layouts baseLayouts) {
    this.baseLayouts = baseLayouts;
  }

  Module module() {
    return new SimpleModule(SoleConstructors.class.getName(), Version.unknownVersion()) {
      private static final long serialVersionUID = 1;

      @Override
      public void setupModule(SetupContext context) {
        context.appendAnnotationIntrospector(SoleConstructors.this);
        context.addValueInstantiators(SoleConstructors.this);
      }
    };
  }

  @Override
  public JsonCreator.@Nullable Mode findCreatorAnnotation(
      MapperConfig<?> config, Annotated member) {
    return properties(member).isEmpty() ? null : JsonCreator.Mode.PROPERTIES;
  }

  @Override
  public @Nullable String findImplicitPropertyName(AnnotatedMember member) {
    if (member instanceof AnnotatedParameter parameter) {
      List<String> names = properties(parameter.getOwner());
      return names.isEmpty() ? null : names.get(parameter.getIndex());
    }
    return null;
  }

  /** Keeps what Jackson does by itself: a constructor of one scalar reads that scalar. */
  @Override
  public ValueInstantiator findValueInstantiator(
      DeserializationConfig config, BeanDescription description, ValueInstantiator found) {
    AnnotatedWithParams creator = found.getWithArgsCreator();
    if (found instanceof StdValueInstantiator maker && properties(creator).size() == 1) {
      switch (creator.getRawParameterType(0).getName()) {
        case "java.lang.String" -> maker.configureFromStringCreator(creator);
        case "int", "java.lang.Integer" -> maker.configureFromIntCreator(creator);
        case "long", "java.lang.Long" -> maker.configureFromLongCreator(creator);
        case "double", "java.lang.Double" -> maker.configureFromDoubleCreator(creator);
        case "boolean", "java.lang.Boolean" -> maker.configureFromBooleanCreator(creator);
        case "java.math.BigInteger" -> maker.configureFromBigIntegerCreator(creator);
        case "java.math.BigDecimal" -> maker.configureFromBigDecimalCreator(creator);
        default -> {}
      }
    }
    return found;
  }

  /** The property for each parameter, or none if this is not such a constructor. */
  private List<String> properties(@Nullable Annotated member) {
    return member instanceof AnnotatedConstructor constructor
        ? propertiesByClass.computeIfAbsent(constructor.getDeclaringClass(), this::examine)
        : List.of();
  }

  private List<String> examine(Class<?> type) {
    List<Constructor<?>> constructors =
        Arrays.stream(type.getDeclaredConstructors()).filter(c -> !c.isSynthetic()).toList();
    if (constructors.size() != 1
        || type.isRecord()
        || Members.isJdk(type)
        || KotlinClasses.isKotlin(type)
        || (type.getEnclosingClass() != null && !Modifier.isStatic(type.getModifiers()))) {
      return List.of();
    }
    List<Parameter> parameters = List.of(constructors.get(0).getParameters());
    if (!parameters.stream().allMatch(Parameter::isNamePresent)) {
      return List.of();
    }
    Layout layout = baseLayouts.of(type);
    List<String> stems = parameters.stream().map(each -> Members.stem(each.getName())).toList();
    boolean lacksGetter =
        layout.unwritten().stream()
            .anyMatch(field -> stems.contains(Members.stem(field.getName())));
    if (!layout.bean() || layout.creatable() || lacksGetter) {
      return List.of();
    }
    List<String> written =
        baseLayouts
            .mapper
            .getSerializationConfig()
            .introspect(baseLayouts.mapper.constructType(type))
            .findProperties()
            .stream()
            .map(BeanPropertyDefinition::getInternalName)
            .toList();
    return parameters.stream().map(each -> property(each.getName(), written)).toList();
  }

  private static String property(String parameter, List<String> written) {
    return written.contains(parameter)
        ? parameter
        : written.stream()
            .filter(name -> Members.stem(name).equals(Members.stem(parameter)))
            .findFirst()
            .orElse(parameter);
  }
}

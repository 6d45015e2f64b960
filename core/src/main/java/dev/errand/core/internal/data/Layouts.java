package dev.errand.core.internal.data;

import com.fasterxml.jackson.annotation.JacksonAnnotation;
import com.fasterxml.jackson.annotation.JsonFilter;
import com.fasterxml.jackson.annotation.JsonIdentityReference;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonIncludeProperties;
import com.fasterxml.jackson.databind.AnnotationIntrospector;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.deser.AbstractDeserializer;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBase;
import com.fasterxml.jackson.databind.deser.DefaultDeserializationContext;
import com.fasterxml.jackson.databind.deser.ValueInstantiator;
import com.fasterxml.jackson.databind.introspect.AnnotatedField;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import com.fasterxml.jackson.databind.ser.std.BeanSerializerBase;
import dev.errand.core.internal.data.Layout.Property;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Computes and caches each type's {@link Layout}, from the mapper's own serializer and
 * deserializer.
 */
final class Layouts {
  final ObjectMapper mapper;
  private final Map<JavaType, Layout> known = new ConcurrentHashMap<>();

  Layouts(ObjectMapper mapper) {
    this.mapper = mapper;
  }

  Layout of(Class<?> type) {
    return of(mapper.constructType(type));
  }

  Layout of(JavaType type) {
    return known.computeIfAbsent(type, this::examine);
  }

  /** Whether the JSON of this type says which subtype it is. */
  boolean hasTypeId(JavaType type) {
    try {
      return mapper.getSerializerProviderInstance().findTypeSerializer(type) != null;
    } catch (JsonMappingException e) {
      return false;
    }
  }

  boolean readsKey(JavaType type) {
    try {
      return context().findKeyDeserializer(type, null) != null;
    } catch (JsonMappingException e) {
      return false;
    }
  }

  private Layout examine(JavaType type) {
    Class<?> raw = type.getRawClass();
    JsonDeserializer<?> reader = deserializer(type);
    BeanDeserializerBase beanReader = reader instanceof BeanDeserializerBase bean ? bean : null;
    boolean readable = reader != null && !(reader instanceof AbstractDeserializer);
    if (!(serializer(type) instanceof BeanSerializerBase writer)) {
      boolean creatable =
          readable && (beanReader == null || beanReader.getValueInstantiator().canInstantiate());
      return new Layout(
          raw, false, creatable, List.of(), Map.of(), addedToJdkContainer(type), List.of());
    }
    boolean creatable = readable;
    if (beanReader != null) {
      ValueInstantiator instantiator = beanReader.getValueInstantiator();
      boolean delegating = instantiator.canCreateUsingDelegate();
      creatable =
          delegating
              || instantiator.canCreateUsingDefault()
              || instantiator.canCreateFromObjectWith();
      beanReader = delegating || !creatable ? null : beanReader;
    }
    return matchFields(type, creatable, properties(type, writer, beanReader));
  }

  /**
   * Lists the written properties. If the reader is unknown, each property is assumed to be read.
   */
  private List<Property> properties(
      JavaType type, BeanSerializerBase writer, @Nullable BeanDeserializerBase reader) {
    AnnotationIntrospector annotations =
        mapper.getSerializationConfig().getAnnotationIntrospector();
    BeanDescription description = mapper.getSerializationConfig().introspect(type);
    boolean filtered = description.getClassAnnotations().has(JsonFilter.class);
    AnnotatedMember anyGetter = description.findAnyGetter();
    List<Property> properties = new ArrayList<>();
    writer
        .properties()
        .forEachRemaining(
            each -> {
              if (each instanceof BeanPropertyWriter property
                  && !property.isVirtual()
                  && !property.getMember().equals(anyGetter)) {
                String name = property.getName();
                boolean read =
                    reader == null || property.isUnwrapping() || reader.findProperty(name) != null;
                boolean custom = filtered || isCustom(property.getMember(), annotations);
                TypeUse typeUse = TypeUse.property(property.getType(), custom);
                properties.add(new Property(name, property.getMember(), read, typeUse));
              }
            });
    if (anyGetter != null) {
      anyGetter.fixAccess(false);
      boolean read = reader == null || readerDescription(type).findAnySetterAccessor() != null;
      TypeUse typeUse =
          TypeUse.property(anyGetter.getType(), filtered || isCustom(anyGetter, annotations));
      properties.add(new Property(anyGetter.getName(), anyGetter, read, typeUse));
    }
    return properties;
  }

  /** Whether the application's annotations control how this property is written. */
  private static boolean isCustom(AnnotatedMember member, AnnotationIntrospector annotations) {
    return annotations.findSerializer(member) != null
        || annotations.findContentSerializer(member) != null
        || annotations.findSerializationConverter(member) != null
        || annotations.findSerializationContentConverter(member) != null
        || Stream.of(
                JsonIgnoreProperties.class,
                JsonIncludeProperties.class,
                JsonIdentityReference.class,
                JsonFilter.class)
            .anyMatch(member::hasAnnotation);
  }

  /** Finds the property that holds each field's data: by name, or failing that by type. */
  private Layout matchFields(JavaType type, boolean creatable, List<Property> properties) {
    List<Field> fields = Members.dataFields(type.getRawClass());
    List<String> stems = fields.stream().map(field -> Members.stem(field.getName())).toList();
    Set<String> ignored = ignoredStems(type);
    Map<Field, String> written = new LinkedHashMap<>();
    List<Field> unread = new ArrayList<>();
    List<Field> unwritten = new ArrayList<>();
    for (Field field : fields) {
      String stem = Members.stem(field.getName());
      if (ignored.contains(stem)) {
        continue;
      }
      Optional<Property> named = properties.stream().filter(p -> stem(p).equals(stem)).findFirst();
      Optional<Property> holder =
          named.or(
              () ->
                  properties.stream()
                      .filter(p -> !stems.contains(stem(p)))
                      .filter(p -> p.accessor().getRawType().equals(field.getType()))
                      .findFirst());
      holder.ifPresent(property -> written.put(field, property.name()));
      if (holder.filter(Property::read).isEmpty()) {
        if (named.isPresent()) {
          unread.add(field);
        } else if (!hasJacksonAnnotation(field)) {
          unwritten.add(field);
        }
      }
    }
    return new Layout(type.getRawClass(), true, creatable, properties, written, unread, unwritten);
  }

  private static String stem(Property property) {
    return Members.stem(property.accessor().getName());
  }

  /** The members that the application leaves out on purpose, in either direction. */
  private Set<String> ignoredStems(JavaType type) {
    DeserializationConfig config = mapper.getDeserializationConfig();
    Set<String> names = new HashSet<>();
    try {
      BeanDescription description = readerDescription(type);
      description.findProperties();
      names.addAll(description.getIgnoredPropertyNames());
      JsonIgnoreProperties.Value listed =
          config.getDefaultPropertyIgnorals(type.getRawClass(), description.getClassInfo());
      if (listed != null) {
        names.addAll(listed.getIgnored());
      }
      for (AnnotatedField field : description.getClassInfo().fields()) {
        if (config.getAnnotationIntrospector().hasIgnoreMarker(field)) {
          names.add(field.getName());
        }
      }
    } catch (IllegalArgumentException unreadable) {
      return Set.of();
    }
    return Set.copyOf(names.stream().map(Members::stem).toList());
  }

  private static boolean hasJacksonAnnotation(Field field) {
    return Arrays.stream(field.getAnnotations())
        .anyMatch(each -> each.annotationType().isAnnotationPresent(JacksonAnnotation.class));
  }

  /** A subclass of {@code ArrayList}, say, is written as its elements alone. */
  private List<Field> addedToJdkContainer(JavaType type) {
    if (!type.isCollectionLikeType() && !type.isMapLikeType()) {
      return List.of();
    }
    Class<?> base = type.getRawClass();
    while (base != null && !Members.isJdk(base)) {
      base = base.getSuperclass();
    }
    if (base == null || base == Object.class || Modifier.isAbstract(base.getModifiers())) {
      return List.of();
    }
    List<String> exposed =
        mapper.getSerializationConfig().introspect(type).findProperties().stream()
            .filter(BeanPropertyDefinition::couldSerialize)
            .map(property -> Members.stem(property.getInternalName()))
            .toList();
    return Members.dataFields(type.getRawClass()).stream()
        .filter(field -> exposed.contains(Members.stem(field.getName())))
        .toList();
  }

  private DefaultDeserializationContext context() {
    return ((DefaultDeserializationContext) mapper.getDeserializationContext())
        .createDummyInstance(mapper.getDeserializationConfig());
  }

  private BeanDescription readerDescription(JavaType type) {
    return mapper.getDeserializationConfig().introspect(type);
  }

  private @Nullable JsonSerializer<?> serializer(JavaType type) {
    try {
      return mapper.getSerializerProviderInstance().findValueSerializer(type);
    } catch (JsonMappingException | IllegalArgumentException e) {
      return null;
    }
  }

  /** Null if Jackson refuses the type. Reading a value back then gives the reason. */
  private @Nullable JsonDeserializer<?> deserializer(JavaType type) {
    try {
      JsonDeserializer<?> found = context().findNonContextualValueDeserializer(type);
      return found.getDelegatee() instanceof BeanDeserializerBase wrapped ? wrapped : found;
    } catch (JsonMappingException | IllegalArgumentException e) {
      return null;
    }
  }
}

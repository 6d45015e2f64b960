package dev.errand.core.internal.data;

import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;

/**
 * How a mapper writes and reads one class.
 *
 * @param bean whether it is written property by property, and not by a serializer of its own
 * @param creatable whether the mapper can make an instance from that JSON
 * @param properties those that are written
 * @param written the name of the property that holds each field's data
 * @param unread fields that the class exposes, but that nothing is known to set from the JSON
 * @param unwritten fields that have no getter, and that the application has not marked as ignored
 */
record Layout(
    Class<?> type,
    boolean bean,
    boolean creatable,
    List<Property> properties,
    Map<Field, String> written,
    List<Field> unread,
    List<Field> unwritten) {

  boolean hasProperty(String name) {
    return properties.stream().anyMatch(property -> property.name().equals(name));
  }

  /** A property that is written. One that is not {@code read} is computed, or else lost. */
  record Property(String name, AnnotatedMember accessor, boolean read, TypeUse typeUse) {}
}

package dev.errand.core.payloads;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.time.ZonedDateTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MapperTest {
  private static final Meeting IN_TOKYO =
      new Meeting(ZonedDateTime.parse("2030-01-01T08:00+09:00[Asia/Tokyo]"));

  @RegisterExtension final Courier courier = new Courier();

  record Meeting(ZonedDateTime startsAt) {}

  @Test
  void customizersApplyInOrderAndKeepErrandsSettings() throws Exception {
    courier.configure(
        builder ->
            builder
                .customizeMapper(
                    m -> m.setPropertyNamingStrategy(PropertyNamingStrategies.KEBAB_CASE))
                .customizeMapper(
                    m -> m.setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE))
                .customizeMapper(m -> m.enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)));

    assertThat(courier.send(Meeting.class, IN_TOKYO)).isEqualTo(IN_TOKYO);
    assertThat(courier.sendJson(Meeting.class, "{\"room\":1}")).isEqualTo("{\"starts_at\":null}");
    assertThat(courier.warnings()).isEmpty();
  }

  @Test
  void customizerChangesOnlyTheCopyOfYourOwnMapper() throws Exception {
    ObjectMapper own = new ObjectMapper();
    courier.configure(
        builder ->
            builder.customizeMapper(m -> m.registerModule(new JavaTimeModule())).objectMapper(own));

    assertThat(courier.send(Meeting.class, IN_TOKYO).startsAt()).isEqualTo(IN_TOKYO.startsAt());
    assertThat(own.getRegisteredModuleIds()).isEmpty();
  }

  @Test
  void mapperOfYourOwnThatLosesZonesGetsOneWarning() throws Exception {
    courier.configure(
        builder -> builder.objectMapper(new ObjectMapper().registerModule(new JavaTimeModule())));

    assertThat(courier.send(Meeting.class, IN_TOKYO).startsAt().getDayOfMonth()).isEqualTo(31);
    courier.send(ZonedDateTime.class, IN_TOKYO.startsAt());

    assertThat(courier.warnings())
        .singleElement()
        .asString()
        .contains("ZonedDateTime", "customizeMapper");
  }
}

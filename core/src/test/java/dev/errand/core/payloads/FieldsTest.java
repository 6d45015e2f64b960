package dev.errand.core.payloads;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIdentityInfo;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.annotation.ObjectIdGenerators;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.errand.TypeToken;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Classes whose fields do not all go through getters and setters. */
class FieldsTest {
  @RegisterExtension final Courier courier = new Courier();

  static final class Point {
    private final int x;
    private final boolean isVisible;

    Point(int x, boolean isVisible) {
      this.x = x;
      this.isVisible = isVisible;
    }

    public int getX() {
      return x;
    }

    public boolean isVisible() {
      return isVisible;
    }
  }

  static final class Name {
    private final String text;

    public Name(String text) {
      this.text = Objects.requireNonNull(text);
    }

    public String getText() {
      return text;
    }
  }

  static final class Tags {
    private final List<String> tags;

    @JsonCreator
    Tags(List<String> tags) {
      this.tags = tags;
    }

    @JsonValue
    List<String> tags() {
      return tags;
    }
  }

  static final class Range {
    public final int from;

    Range(int from, int to) {
      this.from = from;
    }

    Range(int from, long length) {
      this.from = from;
    }
  }

  static final class Login {
    public final String user;
    private final String password;

    Login(String user, String password) {
      this.user = user;
      this.password = password;
    }
  }

  final class Inner {
    public int value;
  }

  static final class Account {
    public String id = "a";
    private String token = "hunter2";
  }

  static final class Member {
    private boolean isAdmin;

    public boolean isAdmin() {
      return isAdmin;
    }
  }

  static final class Page extends ArrayList<String> {
    public int total;
  }

  @JsonIgnoreProperties("listed")
  static final class Deliberate {
    private transient String cache = "x";
    @JsonIgnore private String secret = "x";
    private String listed = "x";
    private String stored = "x";
    private final Map<String, Object> others = new HashMap<>();

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public long writtenAt;

    public String getTitle() {
      return stored;
    }

    public void setTitle(String title) {
      stored = title;
    }

    public Runnable getComputed() {
      return null;
    }

    @JsonAnyGetter
    Map<String, Object> any() {
      return others;
    }

    @JsonAnySetter
    void put(String key, Object value) {
      others.put(key, value);
    }
  }

  record Part(int size) {}

  static final class Flat {
    @JsonUnwrapped public Part part;
  }

  @JsonIdentityInfo(generator = ObjectIdGenerators.IntSequenceGenerator.class)
  static final class Node {
    public Node next;
  }

  record Id(String value) {}

  record Code(@JsonValue String value) {}

  record Stock(Map<Part, Integer> counts) {}

  record Holder<T>(T held) {}

  record OneWay(@JsonSerialize(using = ToStringSerializer.class) Part part) {}

  record TwoWay(
      @JsonSerialize(using = ToStringSerializer.class) long id,
      @JsonDeserialize(using = ThroughTheMapper.class) Part part) {}

  static final class ThroughTheMapper extends JsonDeserializer<Part> {
    @Override
    public Part deserialize(JsonParser parser, DeserializationContext context) throws IOException {
      return parser.readValueAs(Part.class);
    }
  }

  @Test
  void classWithNoVisiblePropertyIsRefusedWithItsField() {
    courier.assertRefused(NoGetters.class, new NoGetters(), "\"amount\"", "Add getters");
  }

  @Test
  void classWithOneConstructorArrivesByItsParameterNames() throws Exception {
    Point point = courier.send(Point.class, new Point(3, true));

    assertThat(point).usingRecursiveComparison().isEqualTo(new Point(3, true));
    assertThat(courier.send(Name.class, new Name("Ada")).getText()).isEqualTo("Ada");
    assertThat(courier.errand().admin().catalogue().get(0).payloadSchema()).contains("\"visible\"");
  }

  @Test
  void constructorsThatReadABareValueStillDo() throws Exception {
    assertThat(courier.sendJson(Name.class, "\"Ada\"")).isEqualTo("{\"text\":\"Ada\"}");
    assertThat(courier.send(Tags.class, new Tags(List.of("a"))).tags()).containsExactly("a");
  }

  @Test
  void classThatCannotBeConstructedIsRefused() {
    courier.assertRefused(Range.class, new Range(1, 2), "Range", "@JsonCreator");
    courier.assertRefused(
        new TypeToken<Holder<List<Range>>>() {},
        new Holder<>(List.of(new Range(1, 2))),
        "\"held[]\"",
        "Range");
    courier.assertRefused(Login.class, new Login("ada", "x"), "getter", "\"password\"");
    courier.assertRefused(Inner.class, new Inner(), "Inner", "static");
    courier.assertRefused(
        new TypeToken<Holder<Temporal>>() {},
        new Holder<>(Instant.EPOCH),
        "\"held\"",
        "Temporal",
        "concrete type");
  }

  @Test
  void privateFieldWithNoGetterIsNamedInOneWarning() throws Exception {
    courier.send(Account.class, new Account());
    courier.send(Account.class, new Account());
    courier.send(new TypeToken<List<Account>>() {}, List.of(new Account()));

    assertThat(courier.warnings())
        .singleElement()
        .asString()
        .contains("\"token\"", "Account", "transient")
        .doesNotContain("hunter2");
  }

  @Test
  void fieldThatNothingSetsIsRefusedWheneverItsValueWouldBeLost() throws Exception {
    Member admin = new Member();
    admin.isAdmin = true;
    Page page = new Page();
    page.add("a");
    assertThat(courier.send(Member.class, new Member()).isAdmin()).isFalse();
    assertThat(courier.send(Page.class, page)).containsExactly("a");
    page.total = 9;

    courier.assertRefused(Member.class, admin, "Member", "\"isAdmin\"", "@JsonProperty");
    courier.assertRefused(
        new TypeToken<List<Member>>() {}, List.of(new Member(), admin), "isAdmin");
    courier.assertRefused(Page.class, page, "Page", "\"total\"", "record");
  }

  @Test
  void whatTheClassSaysOfItsFieldsIsRespected() throws Exception {
    Deliberate sent = new Deliberate();
    sent.setTitle("title");
    sent.writtenAt = 5;
    sent.put("extra", 1);

    Deliberate arrived = courier.send(Deliberate.class, sent);

    Flat flat = new Flat();
    flat.part = new Part(2);
    assertThat(courier.send(Flat.class, flat).part).isEqualTo(new Part(2));
    assertThat(arrived.getTitle()).isEqualTo("title");
    assertThat(arrived.any()).containsEntry("extra", 1);
    assertThat(courier.warnings()).isEmpty();
  }

  @Test
  void serializerOfYourOwnNeedsAWayBack() throws Exception {
    assertThat(courier.send(TwoWay.class, new TwoWay(1, new Part(2))))
        .isEqualTo(new TwoWay(1, new Part(2)));

    courier.assertRefused(OneWay.class, new OneWay(new Part(1)), "\"part\"", "customizeMapper");
  }

  @Test
  void jdkClassWhoseDataJacksonDoesNotSeeIsRefused() throws Exception {
    assertThat(courier.send(BitSet.class, new BitSet())).isEqualTo(new BitSet());

    courier.assertRefused(BitSet.class, BitSet.valueOf(new long[] {5}), "BitSet", "another type");
  }

  @Test
  void cycleWithObjectIdsArrives() throws Exception {
    Node node = new Node();
    node.next = node;

    Node arrived = courier.send(Node.class, node);

    assertThat(arrived.next).isSameAs(arrived);
  }

  @Test
  void keyOfAMapArrivesOrIsRefused() throws Exception {
    Map<Code, Integer> byCode = Map.of(new Code("a"), 1);
    assertThat(courier.send(new TypeToken<Map<Code, Integer>>() {}, byCode)).isEqualTo(byCode);

    courier.assertRefused(
        new TypeToken<Map<Path, Integer>>() {}, Map.of(Path.of("a"), 1), "Path", "key");
    courier.assertRefused(Stock.class, new Stock(Map.of(new Part(1), 1)), "\"counts\"", "@JsonKey");
    courier.assertRefused(
        new TypeToken<Map<Id, Integer>>() {}, Map.of(new Id("a"), 1), "$Id", "@JsonKey");
  }

  static final class NoGetters {
    private final long amount = 5;

    @Override
    public String toString() {
      return "NoGetters " + amount;
    }
  }
}

package dev.errand.core.payloads;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.google.inject.AbstractModule;
import com.google.inject.Guice;
import com.google.inject.matcher.Matchers;
import dev.errand.TypeToken;
import java.lang.reflect.Proxy;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Values whose class is not the declared one. */
class SubtypesTest {
  @RegisterExtension final Courier courier = new Courier();

  public static class Animal {
    private String name = "Rex";

    public String getName() {
      return name;
    }
  }

  static class Dog extends Animal {
    public String breed = "collie";
  }

  static class Cat extends Animal {
    private final int count = 9;

    public int getLives() {
      return count;
    }
  }

  /** Neither its getter nor its fields are data. */
  static class LazyAnimal extends Animal {
    private final Supplier<String> source = () -> "Lazy";
    @JsonIgnore public int reads;

    @Override
    public String getName() {
      return source.get();
    }

    public boolean isLoaded() {
      return true;
    }
  }

  record Box<T>(T content) {}

  record Owner(Animal pet) {}

  record Zoo(Map<String, List<Optional<Owner>>> owners) {}

  sealed interface Shape {}

  record Circle(int radius) implements Shape {}

  record Square(int side) implements Shape {}

  record Drawing(Shape shape) {}

  record Tagged(
      @JsonTypeInfo(use = JsonTypeInfo.Id.NAME) @JsonSubTypes(@JsonSubTypes.Type(Circle.class))
          Shape shape) {}

  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
  @JsonSubTypes(@JsonSubTypes.Type(Card.class))
  interface Payment {}

  record Card(String number, Animal mascot) implements Payment {}

  record Cash(int cents) implements Payment {}

  @JsonDeserialize(as = Person.class)
  interface Named {
    String getName();
  }

  record Person(String name, Set<String> nicknames) implements Named {
    @Override
    public String getName() {
      return name;
    }
  }

  /** As AutoValue generates it. */
  abstract static class Money {
    @JsonCreator
    static Money of(@JsonProperty("cents") long cents) {
      return new GeneratedMoney(cents);
    }

    @JsonProperty
    abstract long cents();
  }

  static final class GeneratedMoney extends Money {
    private final long cents;

    GeneratedMoney(long cents) {
      this.cents = cents;
    }

    @Override
    long cents() {
      return cents;
    }
  }

  record Event(Object data) {}

  @Test
  void subclassWithFieldsOfItsOwnIsRefusedEvenAfterItsBaseWasSent() throws Exception {
    assertThat(courier.send(Animal.class, new Animal()).getName()).isEqualTo("Rex");

    courier.assertRefused(Animal.class, new Dog(), "Dog", "Animal", "\"breed\"", "@JsonTypeInfo");
    courier.assertRefused(Animal.class, new Cat(), "Cat", "\"count\"");
    assertThat(courier.send(Dog.class, new Dog()).breed).isEqualTo("collie");
  }

  @Test
  void subclassIsRefusedAtAnyDepth() throws Exception {
    Animal dog = new Dog();
    courier.send(Zoo.class, new Zoo(Map.of("a", List.of(Optional.of(new Owner(null))))));

    courier.assertRefused(Owner.class, new Owner(dog), "\"pet\"", "Owner", "\"breed\"");
    courier.assertRefused(new TypeToken<List<Animal>>() {}, List.of(new Animal(), dog), "breed");
    courier.assertRefused(new TypeToken<Set<? extends Animal>>() {}, Set.of(dog), "breed");
    courier.assertRefused(Animal[].class, new Animal[] {dog}, "breed");
    courier.assertRefused(new TypeToken<Iterable<Animal>>() {}, List.of(dog), "breed");
    courier.assertRefused(new TypeToken<Map<String, Animal>>() {}, Map.of("a", dog), "breed");
    courier.assertRefused(
        new TypeToken<Map.Entry<String, Animal>>() {}, Map.entry("a", dog), "breed");
    courier.assertRefused(new TypeToken<Optional<Animal>>() {}, Optional.of(dog), "breed");
    courier.assertRefused(new TypeToken<Box<Animal>>() {}, new Box<>(dog), "\"content\"", "breed");
    courier.assertRefused(Payment.class, new Card("1", dog), "\"mascot\"", "breed");
    courier.assertRefused(
        Zoo.class,
        new Zoo(Map.of("a", List.of(Optional.of(new Owner(dog))))),
        "\"owners[][].pet\"");
  }

  @Test
  void subclassIsRefusedWithAMapperOfYourOwn() {
    ObjectMapper mapper =
        new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.UPPER_SNAKE_CASE);
    courier.configure(builder -> builder.objectMapper(mapper));

    courier.assertRefused(Owner.class, new Owner(new Dog()), "\"PET\"", "breed");
  }

  @Test
  void proxyOrSubclassThatAddsNoDataArrives() throws Exception {
    Animal intercepted =
        Guice.createInjector(
                new AbstractModule() {
                  @Override
                  protected void configure() {
                    bindInterceptor(Matchers.only(Animal.class), Matchers.any(), call -> "Proxy");
                  }
                })
            .getInstance(Animal.class);
    Named dynamic =
        (Named)
            Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Named.class}, (p, m, a) -> "Ada");

    assertThat(courier.send(Animal.class, intercepted).getName()).isEqualTo("Proxy");
    assertThat(courier.send(Named.class, dynamic).getName()).isEqualTo("Ada");
    assertThat(courier.send(Animal.class, new Animal() {}).getName()).isEqualTo("Rex");
    assertThat(courier.warnings()).isEmpty();
    assertThat(courier.send(Animal.class, new LazyAnimal()).getName()).isEqualTo("Lazy");
    assertThat(courier.send(Owner.class, new Owner(new LazyAnimal())).pet().getName())
        .isEqualTo("Lazy");
  }

  @Test
  void sealedInterfaceIsRefusedWithTheAnnotationsToAdd() throws Exception {
    String annotations =
        "@JsonTypeInfo(use = JsonTypeInfo.Id.NAME) and @JsonSubTypes({"
            + "@JsonSubTypes.Type(Circle.class), @JsonSubTypes.Type(Square.class)})";
    assertThat(courier.send(Drawing.class, new Drawing(null))).isEqualTo(new Drawing(null));

    courier.assertRefused(Drawing.class, new Drawing(new Circle(1)), "\"shape\"", annotations);
    courier.assertRefused(Shape.class, new Circle(1), annotations);
    courier.assertRefused(new TypeToken<List<Shape>>() {}, List.of(new Circle(1)), annotations);
    courier.assertRefused(
        new TypeToken<Box<Named>>() {}, new Box<>(new Robot("R2", 7)), "Robot", "\"serial\"");
  }

  record Robot(String name, int serial) implements Named {
    @Override
    public String getName() {
      return name;
    }
  }

  @Test
  void annotatedSubtypeArrivesAndOneThatIsNotListedIsRefused() throws Exception {
    Card card = new Card("4242", null);
    assertThat(courier.send(Payment.class, card)).isEqualTo(card);
    assertThat(courier.send(new TypeToken<List<Payment>>() {}, List.of(card)))
        .containsExactly(card);
    assertThat(courier.send(new TypeToken<Optional<Payment>>() {}, Optional.of(card)))
        .contains(card);
    assertThat(courier.send(Tagged.class, new Tagged(new Circle(2))).shape())
        .isEqualTo(new Circle(2));

    courier.assertRefused(Payment.class, new Cash(5), "Cash", "@JsonSubTypes");
    courier.assertRefused(Tagged.class, new Tagged(new Square(2)), "\"shape\"", "Square");
  }

  @Test
  void abstractTypeThatTheMapperCanMakeArrives() throws Exception {
    SimpleModule circles = new SimpleModule().addAbstractTypeMapping(Shape.class, Circle.class);
    courier.configure(builder -> builder.customizeMapper(mapper -> mapper.registerModule(circles)));
    Person ada = new Person("Ada", new LinkedHashSet<>(List.of("z", "a")));

    assertThat(courier.send(Money.class, Money.of(5)).cents()).isEqualTo(5);
    assertThat(courier.send(new TypeToken<Box<Named>>() {}, new Box<>(ada)).content())
        .isEqualTo(ada);
    assertThat(courier.send(Drawing.class, new Drawing(new Circle(1))).shape())
        .isEqualTo(new Circle(1));
    courier.assertRefused(Drawing.class, new Drawing(new Square(1)), "Square", "\"side\"");
  }

  @Test
  void valueThatIsWrittenAsItsDeclaredTypeIsRefusedOnceThatLosesSomething() throws Exception {
    assertThat(courier.send(Named.class, new Person("Ada", null)).getName()).isEqualTo("Ada");

    courier.assertRefused(Named.class, new Person("Ada", Set.of("A")), "\"nicknames\"", "Person");
  }

  @Test
  void objectKeepsItsDataAndWarnsOnceThatItLosesItsClass() throws Exception {
    Event bare = new Event(Map.of("list", List.of(1, "two", true)));
    assertThat(courier.send(Event.class, bare)).isEqualTo(bare);
    assertThat(courier.warnings()).isEmpty();

    for (int i = 0; i < 2; i++) {
      assertThat(courier.send(Event.class, new Event(new Owner(new Dog()))).data())
          .isEqualTo(Map.of("pet", Map.of("name", "Rex", "breed", "collie")));
    }

    assertThat(courier.warnings()).singleElement().asString().contains("Owner", "\"data\"");
    courier.assertRefused(Owner.class, new Owner(new Dog()), "breed");
  }
}

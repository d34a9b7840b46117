package dev.eventweaver.agent.outbox.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.codec.Unreadable.Prospect;
import java.io.Serializable;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Year;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.EventObject;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import org.junit.jupiter.api.Test;

@SuppressWarnings({"UnusedVariable", "ArrayRecordComponent"}) // The codec reads the fields.
class EventCodecTest {
  private static final Object SERVICE = new Plain(0);
  private static final ManagedObjects BEANS =
      new ManagedObjects() {
        @Override
        public String nameOf(Object value) {
          return value == SERVICE ? "service" : null;
        }

        @Override
        public Object named(String name) {
          return name.equals("service") ? SERVICE : null;
        }
      };

  private static boolean trapRan;

  sealed interface Payment {}

  record Card(String number) implements Payment {}

  record Cash(BigDecimal amount) implements Payment {}

  enum Size {
    SMALL,
    LARGE {}
  }

  record Any(Object value) {}

  record Box<T>(T value, List<? extends T> more) {}

  record Order(Payment payment, Map<Size, List<Payment>> bySize, Optional<Payment> refund) {}

  record Concrete(EnumSet<Size> sizes, EnumMap<Size, Long> counts, SortedSet<String> tags) {}

  record Rows(int[][] grid, Payment[] payments, byte[] bytes, Object boxed) {}

  record Declarations(Box<Payment> box, Base<Payment> base) {}

  static class Base<T> {
    T held;
    private final int count;

    Base(T held, int count) {
      this.held = held;
      this.count = count;
    }
  }

  static class Derived<U> extends Base<U> {
    final List<U> all;
    private final int count;

    Derived(U held) {
      super(held, 1);
      all = List.of(held);
      count = 2;
    }
  }

  static class Plain {
    Plain next;

    Plain(int unused) {}
  }

  static class Sourced extends EventObject {
    Sourced(Object source) {
      super(source);
    }

    Sourced(Payment source) {
      super(source);
    }
  }

  static class Trap implements Serializable {
    static {
      trapRan = true;
    }
  }

  record Mail(String to, int copies, Optional<String> cc) {}

  static class Defaults {
    String to;
    int copies = 3;
  }

  @Test
  void theJdksValuesComeBackEqualEvenWhereNoTypeIsDeclared() throws Exception {
    Map<Object, Object> odd = new HashMap<>(Map.of(1, 1L, "@type", "x", List.of(2), Set.of('c')));
    odd.put(null, null);
    Instant instant = Instant.parse("2026-10-25T01:30:00.123456789Z");
    for (Object value :
        List.of(
            (byte) 1,
            (short) 1,
            1,
            1L,
            1.1f,
            -0.0,
            Double.NaN,
            Float.NEGATIVE_INFINITY,
            'x',
            true,
            new BigDecimal("1.10"),
            new BigDecimal("1E+3"),
            BigInteger.TEN.pow(2_000),
            instant,
            ZonedDateTime.ofInstant(instant, ZoneId.of("Europe/Berlin")),
            ZoneId.of("Asia/Tokyo"),
            ZoneOffset.UTC,
            Duration.ofNanos(-1),
            LocalDate.MAX,
            Year.of(12_345),
            Timestamp.from(instant),
            DayOfWeek.MONDAY,
            UUID.randomUUID(),
            Locale.CANADA_FRENCH,
            Path.of("a/b"),
            Optional.empty(),
            Optional.of(1L),
            Arrays.asList(1, null, "1"),
            Set.of(1L),
            new TreeMap<>(Map.of("a", 1)),
            Map.of("a", Map.of("b", 2.0)),
            odd)) {
      assertThat(again(new Any(value))).isEqualTo(new Any(value));
      assertThat(again(value, Object.class)).isEqualTo(value);
    }
  }

  @Test
  void anyTextAndNumberComesBack() throws Exception {
    Random random = new Random(15);
    for (int round = 0; round < 500; round++) {
      char[] units = new char[random.nextInt(20)];
      for (int i = 0; i < units.length; i++) {
        units[i] = (char) random.nextInt(random.nextBoolean() ? 0x80 : 0x10000);
      }
      String text = new String(units);
      Any event =
          new Any(
              Map.of(
                  text,
                  List.of(
                      text,
                      Double.longBitsToDouble(random.nextLong()),
                      BigDecimal.valueOf(random.nextLong(), random.nextInt(80) - 40))));

      assertThat(again(event)).isEqualTo(event);
      assertThat(codec(Any.class).write(event)).matches("[\\x20-\\x7f]*");
    }
  }

  @Test
  void subtypesAndGenericsComeBack() throws Exception {
    Payment card = new Card("4111");
    Payment cash = new Cash(new BigDecimal("9.90"));
    Order order = new Order(card, Map.of(Size.LARGE, List.of(card, cash)), Optional.of(cash));
    Concrete concrete =
        new Concrete(
            EnumSet.of(Size.LARGE),
            new EnumMap<>(Map.of(Size.SMALL, 1L)),
            new TreeSet<>(Set.of("a")));
    Declarations generic = new Declarations(new Box<>(card, List.of(cash)), new Derived<>(cash));
    Rows rows = new Rows(new int[][] {{1}, {}}, new Cash[] {null}, new byte[] {-1}, new long[] {1});

    assertThat(again(order)).isEqualTo(order);
    assertThat(again(cash, Payment.class)).isEqualTo(cash);
    assertThat(again(concrete)).isEqualTo(concrete);
    assertThat(again(generic)).usingRecursiveComparison().isEqualTo(generic);
    assertThat(again(rows)).usingRecursiveComparison().withStrictTypeChecking().isEqualTo(rows);
    assertThat(again(generic.box, Declarations.class.getDeclaredField("box").getGenericType()))
        .isEqualTo(generic.box);
    assertThat(List.copyOf((Set<?>) again(new LinkedHashSet<>(List.of(3, 1, 2)), Set.class)))
        .isEqualTo(List.of(3, 1, 2));
  }

  @Test
  void aSourceIsABeanAValueOrWhatAConstructorTakes() throws Exception {
    assertThat(again(new Sourced(SERVICE)).getSource()).isSameAs(SERVICE);
    assertThat(again(new Sourced("till 4")).getSource()).isEqualTo("till 4");
    assertThat(again(new Sourced(new Card("1"))).getSource()).isEqualTo(new Card("1"));
    assertRefused(new Sourced(new Plain(0)), "java.util.EventObject#source");
  }

  @Test
  void whatWouldComeBackDifferentIsRefused() {
    Plain circle = new Plain(0);
    circle.next = circle;
    Runnable lambda = () -> {};

    assertRefused(circle, "circle");
    assertRefused(new Any(lambda), "lambda");
    assertRefused(new Any(Thread.currentThread()), "Any#value holds a java.lang.Thread");
    assertRefused(new Any(new TreeSet<>(Comparator.reverseOrder())), "collection");
    assertRefused(new Any(new Card("1")), "declared only as java.lang.Object");
    assertRefused(new Box<>(Size.SMALL, new ArrayList<>()), "declared only as java.lang.Object");
    assertRefused(new Card("x".repeat(EventCodec.MAX_BYTES)), "over 1 MB");
    assertThatThrownBy(() -> codec(Object.class).write(new Card("1")))
        .hasMessageContaining("does not declare");
  }

  @Test
  void aRowGetsNoClassThatIsNotDeclared() {
    String trap = Trap.class.getName();
    String tagged = "{\"@type\":\"" + trap + "\"}";

    assertThat(unreadable(Payment.class, trap, "{}")).isEqualTo(Prospect.NONE);
    assertThat(unreadable(Serializable.class, trap, "{}")).isEqualTo(Prospect.NONE);
    assertThat(unreadable(Card.class, Card.class.getName(), tagged)).isEqualTo(Prospect.NONE);
    for (String value :
        List.of(
            tagged,
            "{\"@type\":\"java.lang.ProcessBuilder\"}",
            "{\"@type\":\"[L" + trap + ";\",\"@value\":[" + tagged + "]}")) {
      assertThat(unreadable(Any.class, Any.class.getName(), "{\"value\":" + value + "}"))
          .isEqualTo(Prospect.NONE);
    }
    assertThat(trapRan).isFalse();
  }

  @Test
  void aFieldMayComeOrGoButNotChange() throws Exception {
    String mail = Mail.class.getName();

    assertThat(codec(Mail.class).read(mail, "{\"to\":\"ann\",\"gone\":\"x\"}"))
        .isEqualTo(new Mail("ann", 0, Optional.empty()));
    assertThat(codec(Defaults.class).read(Defaults.class.getName(), "{\"to\":\"ann\"}"))
        .hasFieldOrPropertyWithValue("copies", 3);
    assertThat(unreadable(Mail.class, mail, "{\"address\":\"ann\",\"copies\":1}"))
        .isEqualTo(Prospect.MISFIT);
    assertThat(unreadable(Mail.class, mail, "{\"to\":\"ann\",\"copies\":1.5}"))
        .isEqualTo(Prospect.MISFIT);
    assertThat(unreadable(Size.class, Size.class.getName(), "\"HUGE\""))
        .isEqualTo(Prospect.ELSEWHERE);
    assertThat(unreadable(Payment.class, "shop.Voucher", "{}")).isEqualTo(Prospect.ELSEWHERE);
  }

  @Test
  void everyCutOfARowIsFoundDamaged() throws Exception {
    String json = codec(Order.class).write(new Order(new Card("1"), Map.of(), Optional.empty()));
    for (int length = 0; length < json.length(); length++) {
      assertThat(unreadable(Order.class, Order.class.getName(), json.substring(0, length)))
          .isEqualTo(Prospect.NONE);
    }
  }

  private static EventCodec codec(Type declared) {
    return new EventCodec(
        List.of(declared), EventCodecTest.class.getClassLoader(), BEANS, type -> {});
  }

  @SuppressWarnings("unchecked")
  private static <T> T again(T event) throws Exception {
    return (T) again(event, event.getClass());
  }

  private static Object again(Object event, Type declared) throws Exception {
    return codec(declared).read(event.getClass().getName(), codec(declared).write(event));
  }

  private static void assertRefused(Object event, String reason) {
    assertThatThrownBy(() -> codec(event.getClass()).write(event))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(reason);
  }

  private static Prospect unreadable(Type declared, String eventClass, String json) {
    return catchThrowableOfType(Unreadable.class, () -> codec(declared).read(eventClass, json))
        .prospect();
  }
}

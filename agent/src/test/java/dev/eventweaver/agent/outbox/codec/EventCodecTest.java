package dev.eventweaver.agent.outbox.codec;

import static dev.eventweaver.agent.outbox.codec.Codecs.SERVICE;
import static dev.eventweaver.agent.outbox.codec.Codecs.again;
import static dev.eventweaver.agent.outbox.codec.Codecs.assertRefused;
import static dev.eventweaver.agent.outbox.codec.Codecs.codec;
import static dev.eventweaver.agent.outbox.codec.Codecs.read;
import static dev.eventweaver.agent.outbox.codec.Codecs.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.core.Version;
import dev.eventweaver.agent.outbox.codec.Unreadable.Prospect;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.sql.SQLException;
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
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.EventObject;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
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
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings({"UnusedVariable", "ArrayRecordComponent"}) // The codec reads the fields.
class EventCodecTest {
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

  record Packed(InputStream label) {}

  record Stamped(int count) {
    Stamped {
      count++;
    }
  }

  static final class Method {
    static final Method CARD = new Method();

    private Method() {}
  }

  static class Quiet {
    transient Object stream;
    transient Card card = new Card("initial");
    transient Card sameCard;
  }

  static class Declined extends Exception {
    final int code;

    Declined(int code, Exception cause) {
      super("declined", cause);
      this.code = code;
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
      assertThat(write(codec(Any.class), event).json()).matches("[\\x20-\\x7f]*");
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
  void aSourceIsABeanOrAValue() throws Exception {
    assertThat(again(new Sourced(SERVICE)).getSource()).isSameAs(SERVICE);
    assertThat(again(new Sourced("till 4")).getSource()).isEqualTo("till 4");
    assertThat(again(new Sourced(new Card("1"))).getSource()).isEqualTo(new Card("1"));
    assertThat(again(new Sourced(new Plain(0))).getSource()).isInstanceOf(Plain.class);
    assertThat(again(new Sourced(new Object())).getSource()).isExactlyInstanceOf(Object.class);
    assertRefused(new Sourced(System.in), "Sourced#source holds a");
  }

  @Test
  void whatWouldComeBackDifferentIsRefusedByItsPath() {
    Runnable lambda = () -> {};

    assertRefused(new Any(lambda), "lambda");
    assertRefused(new Any(Thread.currentThread()), "Any#value holds a java.lang.Thread");
    assertRefused(
        new Any(Map.of("a", new Any(List.of(System.in)))),
        "Any#value[].value[] holds a java.io.BufferedInputStream");
    assertRefused(
        new Any(new TreeSet<>(Comparator.comparing(String::length))),
        "Any#value.comparator() holds");
    assertRefused(
        new Any(new LinkedHashMap<>(1, 1, true)), "would not come back behaving the same");
    assertRefused(
        new Any(new IdentityHashMap<>().keySet()), "would not come back behaving the same");
    assertRefused(
        new Any(new Version(1, 2, 3, null, "a", "b")), "outbox-types=com.fasterxml.jackson.core");
    assertRefused(new Stamped(0), "constructor changes count");
    assertRefused(new Any(List.of("open-sesame")), "password or token");
    assertRefused(new Card("x".repeat(EventCodec.MAX_BYTES)), "over 1 MB");
    assertRefused(new Any(Collections.nCopies(Integer.MAX_VALUE, "x")), "over 1 MB");
  }

  @Test
  void whatCanNeverBeStoredIsKnownFromItsDeclaration() {
    assertThat(codec(Packed.class).obstacle())
        .contains("Packed#label is declared as java.io.InputStream");
    assertThat(codec(Order.class).obstacle()).isNull();
    assertThat(codec(Any.class).obstacle()).isNull();
  }

  @Test
  void theApplicationsClassesAndThoseThatAreListedNeedNoDeclaration() throws Exception {
    Any own =
        new Any(
            Map.of(
                "a",
                new Card("1"),
                "b",
                Size.LARGE,
                "c",
                Card.class,
                "d",
                Method.CARD,
                "e",
                int[].class));
    Any listed = new Any(new Version(1, 2, 3, null, "a", "b"));

    assertThat(again(own)).isEqualTo(own);
    assertThat(again(new Card("1"), Object.class)).isEqualTo(new Card("1"));
    assertThat(again(listed, Any.class, "com.fasterxml.jackson.core")).isEqualTo(listed);
  }

  @Test
  void aTransientFieldIsStoredIfItCanBe() throws Exception {
    Quiet quiet = new Quiet();
    quiet.card = new Card("1");
    quiet.stream = List.of(quiet.card, System.in);
    quiet.sameCard = quiet.card;

    Quiet back = again(quiet);
    assertThat(back.card).isEqualTo(quiet.card).isSameAs(back.sameCard);
    assertThat(back.stream).isNull();
    assertThat(read(codec(Quiet.class), Quiet.class.getName(), "{}"))
        .hasFieldOrPropertyWithValue("card", new Card("initial"));
    quiet.stream = "open-sesame";
    assertRefused(quiet, "password or token");
  }

  @Test
  void anExceptionKeepsItsClassMessageCauseAndStack() throws Exception {
    Exception thrown = new Declined(7, new SQLException("no", "23505", 4));
    thrown.addSuppressed(new IOException());
    Declined back = (Declined) again(new Any(thrown)).value();

    assertThat(back).hasMessage("declined").hasFieldOrPropertyWithValue("code", 7);
    assertThat(back.getStackTrace()).isEqualTo(thrown.getStackTrace());
    assertThat(back.getCause())
        .hasMessage("no")
        .hasNoCause()
        .hasFieldOrPropertyWithValue("SQLState", "23505");
    assertThat(back.getSuppressed()).singleElement().isInstanceOf(IOException.class);
  }

  @Test
  @SuppressWarnings("unchecked")
  void aCollectionKeepsItsBehaviour() throws Exception {
    Map<String, Integer> sorted = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    sorted.put("Ann", 1);
    Map<String, Integer> back =
        (Map<String, Integer>) again(new Any(Collections.unmodifiableMap(sorted))).value();

    assertThat(back.get("ANN")).isEqualTo(1);
    assertThatThrownBy(back::clear).isInstanceOf(UnsupportedOperationException.class);
    assertThat(again(new Any(new ConcurrentHashMap<>(sorted))).value())
        .isInstanceOf(ConcurrentHashMap.class);
  }

  @Test
  void onlyARowThatTheLastReleaseWouldMisreadIsMarked() throws Exception {
    Card card = new Card("1");

    assertThat(
            write(
                    codec(Order.class),
                    new Order(card, Map.of(Size.LARGE, List.of()), Optional.empty()))
                .extended())
        .isFalse();
    for (Object event :
        List.of(
            new Any(card),
            new Quiet(),
            new Order(card, Map.of(), Optional.of(card)),
            new Any(new IOException()),
            new Any(String.class))) {
      assertThat(write(codec(event.getClass()), event).extended()).isTrue();
    }
  }

  @Test
  void aRowGetsNoClassThatItsPlaceCannotHold() {
    String trap = Trap.class.getName();

    assertThat(unreadable(Payment.class, trap, "{}")).isEqualTo(Prospect.NONE);
    assertThat(unreadable(Card.class, Card.class.getName(), "{\"@type\":\"" + trap + "\"}"))
        .isEqualTo(Prospect.NONE);
    assertThat(trapRan).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "org.h2.Driver",
        "org.h2.api.IntervalQualifier",
        "java.lang.ProcessBuilder",
        "javax.management.BadAttributeValueExpException",
        "dev.eventweaver.bridge.Absent"
      })
  void aRowLoadsNoClassOfAnybodyElses(String name) {
    List<String> asked = new ArrayList<>();
    ClassLoader loader =
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          public Class<?> loadClass(String wanted) throws ClassNotFoundException {
            asked.add(wanted);
            return super.loadClass(wanted);
          }
        };
    Map<String, String> rows = new HashMap<>(Map.of("{}", name));
    for (String value :
        List.of(
            "{'@type':'N'}",
            "{'@type':'N','@constant':'DAY'}",
            "{'@type':'[LN;','@value':[]}",
            "{'@type':'java.lang.Class','@value':'N'}",
            "{'@type':'java.util.TreeSet','@order':{'@type':'N'},'@value':[]}")) {
      rows.put(
          "{\"value\":" + value.replace('\'', '"').replace("N", name) + "}", Any.class.getName());
    }

    rows.forEach(
        (json, event) ->
            assertThat(
                    catchThrowableOfType(
                        Unreadable.class, () -> read(codec(Object.class, loader), event, json)))
                .as(json)
                .hasMessageContaining(name)
                .matches(why -> why.prospect() == Prospect.NONE));
    assertThat(asked).noneMatch(each -> each.contains(name));
  }

  @Test
  void nestingAndSizeAreBoundedOnReading() {
    String plain = Plain.class.getName();
    String list = "{\"@type\":\"java.util.ArrayList\",\"@value\":[%s]}";
    String doubling = "null";
    for (int i = 1; i < 60; i++) {
      doubling =
          list.formatted(
                  "{\"@id\":"
                      + i
                      + ",\"@shared\":"
                      + (i == 1 ? "\"x\"" : doubling)
                      + "},{\"@ref\":"
                      + i
                      + "}")
              .replace(":\"x\"", ":" + list.formatted(""));
    }

    assertThat(unreadable(Plain.class, plain, "{\"next\":".repeat(300) + "null" + "}".repeat(300)))
        .isEqualTo(Prospect.NONE);
    assertThat(unreadable(Plain.class, plain, "[".repeat(100_000))).isEqualTo(Prospect.NONE);
    assertThat(unreadable(Plain.class, plain, "{}" + " ".repeat(EventCodec.MAX_BYTES)))
        .isEqualTo(Prospect.NONE);
    assertThat(unreadable(Set.class, "java.util.HashSet", "[" + doubling + "]"))
        .isEqualTo(Prospect.NONE);
  }

  @Test
  void aFieldMayComeOrGoButNotChange() throws Exception {
    String mail = Mail.class.getName();

    assertThat(read(codec(Mail.class), mail, "{\"to\":\"ann\",\"gone\":\"x\"}"))
        .isEqualTo(new Mail("ann", 0, Optional.empty()));
    assertThat(read(codec(Defaults.class), Defaults.class.getName(), "{\"to\":\"ann\"}"))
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
    String json =
        write(codec(Order.class), new Order(new Card("1"), Map.of(), Optional.empty())).json();
    for (int length = 0; length < json.length(); length++) {
      assertThat(unreadable(Order.class, Order.class.getName(), json.substring(0, length)))
          .isEqualTo(Prospect.NONE);
    }
  }

  private static Prospect unreadable(Type declared, String eventClass, String json) {
    return catchThrowableOfType(Unreadable.class, () -> read(codec(declared), eventClass, json))
        .prospect();
  }
}

package dev.eventweaver.agent.outbox.relay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.support.jvm.JdkInternals;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import net.bytebuddy.agent.ByteBuddyAgent;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class KeyTextTest {
  private final KeyText texts = new KeyText(object -> "object " + System.identityHashCode(object));

  enum Region {
    NORTH,
    SOUTH
  }

  record Account(Region region, long number) {}

  /** Has no toString, ignores case, and caches something. */
  static final class Address {
    final String text;
    long lastUse = System.nanoTime();

    Address(String text) {
      this.text = text;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Address that && text.equalsIgnoreCase(that.text);
    }

    @Override
    public int hashCode() {
      return text.toLowerCase(Locale.ROOT).hashCode();
    }
  }

  /** Compared as entities often are. */
  static final class Customer {
    final long id;
    long lastUse = System.nanoTime();

    Customer(long id) {
      this.id = id;
    }

    long getId() {
      return id;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Customer that && getId() == that.getId();
    }

    @Override
    public int hashCode() {
      return getClass().hashCode();
    }
  }

  @BeforeAll
  static void reachFields() throws Exception {
    JdkInternals.install(ByteBuddyAgent.install());
  }

  @Test
  void aScalarKeepsTheTextOfFormat1() {
    for (Object key :
        List.of(
            9L,
            "nine",
            Region.NORTH,
            new UUID(1, 2),
            LocalDate.of(2026, 1, 2),
            new BigDecimal("1.10"))) {
      assertThat(texts.of(key)).isEqualTo(key.toString());
    }
  }

  @Test
  void otherKeysGoByValueWithNothingOfThisJvmInThem() {
    assertThat(texts.of(new byte[] {1, 2})).isEqualTo("[1, 2]");
    assertThat(texts.of(new Account(Region.SOUTH, 4))).isEqualTo("[4, SOUTH]");
    assertThat(texts.of(new Customer(5))).isEqualTo("[5]");
    assertThat(texts.of(new LinkedHashSet<>(List.of("b", "a"))))
        .isEqualTo(texts.of(Set.of("a", "b")));
    assertThat(texts.of(new Address("Ann@x")))
        .isEqualTo(texts.of(new Address("ann@X")))
        .isNotEqualTo(texts.of(new Address("bob@x")));
  }
}

package dev.eventweaver.tests.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EntitiesIT {
  @ParameterizedTest
  @CsvSource({
    "V2_7, POSTGRESQL, outbox, false",
    "V3_5, POSTGRESQL, outbox, true",
    "V4_2, MYSQL, outbox, false",
    "V4_2, H2, durable, false"
  })
  void entitiesAndContextComeBack(Boot boot, Vendor vendor, String mode, boolean restart) {
    try (Db db = new Db(vendor)) {
      Jvm jvm =
          Db.withDrivers(boot.jvmWithJpa())
              .flags("-Durl=" + db.url)
              .agent(
                  mode + "=hotel.Desk,backoff=10ms,carry=hotel.Desk#TENANT,carry=hotel.Desk#shift");
      Result first = jvm.start("hotel.Hotel", restart ? "publish" : "both").finish().succeeded();
      List<String> lines = new ArrayList<>(first.out());
      if (restart) {
        lines.addAll(jvm.start("hotel.Hotel", "hear").finish().succeeded().out());
      }
      String held = mode.equals("durable") ? " 1" : " 0";

      assertThat(lines)
          .as(first::toString)
          .filteredOn(line -> line.startsWith("heard "))
          .containsExactlyInAnyOrder(
              "heard managed: anna late [tea] sea" + held,
              "heard deleted: bob null LazyInitializationException" + held,
              "heard renamed",
              "heard proxy: di null [tea] sea" + held,
              "heard aggregate: ed saved null [tea] sea" + held,
              "heard detached: flo saved null LazyInitializationException" + held,
              "heard new: gus null [tea] sea" + held,
              "heard [1, Tenant[name=north], night, r7, fr_CA, Clerk ida of north[EDIT]null]",
              "heard [2, null, null, null, null, null]",
              "heard [3, a stream, null, null, null, null] as written");
      assertThat(db.texts("SELECT name FROM guest"))
          .containsExactlyInAnyOrder("anna", "renamed", "di", "ed saved", "flo saved");
      assertThat(db.count("guest_wishes")).isEqualTo(5);
      assertThat(lines)
          .filteredOn(line -> line.startsWith("table "))
          .singleElement()
          .asString()
          .contains("north")
          .doesNotContain("a hash", "open-sesame");
      assertThat(first.errors("is not applied"))
          .singleElement()
          .asString()
          .contains("carry=hotel.Desk#TENANT holds a java.io.BufferedInputStream");
      assertThat(db.count(Db.OUTBOX)).isZero();
    }
  }
}

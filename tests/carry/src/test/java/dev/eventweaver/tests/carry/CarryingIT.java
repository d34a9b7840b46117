package dev.eventweaver.tests.carry;

import static org.assertj.core.api.Assertions.assertThat;

import context.Holders;
import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import named.Naming;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CarryingIT {
  @ParameterizedTest
  @EnumSource
  void aDeliveryHasItsPublishersContextAndNoOther(Boot boot) {
    Result result =
        boot.jvm()
            .flags("--add-opens=java.base/java.lang=ALL-UNNAMED")
            .agent("async=*Worker,defer=*Deferred,threads=1,queue=1,carry=context.Holders#NAMED")
            .start(Holders.class.getName())
            .finish()
            .succeeded();

    assertThat(result.errors("WARN")).isEmpty();
    assertThat(result.errors("ERROR")).isEmpty();
    assertThat(result.out())
        .contains("InheritableThreadLocalSecurityContextHolderStrategy")
        .contains("global: all all true", "listening global: all all true")
        .contains("MODE_THREADLOCAL, a child: null null it");
    for (String strategy : List.of("MODE_INHERITABLETHREADLOCAL", "own", "bean")) {
      assertThat(result.out()).contains(strategy + ", a child: it it it");
    }
    String afterwards = ", then es es es es es es";
    for (String strategy :
        List.of("MODE_INHERITABLETHREADLOCAL", "MODE_THREADLOCAL", "own", "bean")) {
      assertThat(result.out())
          .contains(strategy + ", a user: de de de de de de")
          .contains(strategy + ", nobody: null null null null null initial")
          .contains(strategy + ", helping a user: de de de de de de" + afterwards)
          .contains(strategy + ", helping nobody: null null null null null initial" + afterwards);
    }
  }

  @Test
  void namedThreadLocalsAreCarriedAndWrongNamesExplained(@TempDir Path war) throws IOException {
    Path source =
        Files.writeString(
            war.resolve("Tenants.java"),
            """
            package war;
            public class Tenants {
              public static final ThreadLocal<String> ID = new ThreadLocal<>() {};
            }
            """);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-d", war.toString(), source.toString()))
        .isZero();
    String names =
        String.join(
            ",carry=",
            "named.Naming#COUNTED",
            "named.Naming#replaced",
            "named.Naming.Late#DOTTED",
            "named.Naming$Late#INHERITED",
            "war.Tenants#ID",
            "named.Naming",
            "named.Missing#ID",
            "named.Naming#COUNTER",
            "named.Naming#TEXT",
            "named.Naming#own");

    Result result =
        Jvm.onCurrentJdk()
            .agent("async=named.*,threads=1,carry=" + names)
            .run(Naming.class, war.toString())
            .succeeded();

    assertThat(result.out())
        .containsExactly(
            "initial values: 0",
            "Late is initialised",
            "first use: null null",
            "next: null null",
            "nested: red red",
            "publisher: red red",
            "unset: initial 1, initial 2",
            "set to null: null",
            "replaced: one",
            "replaced: two",
            "deployed: first",
            "unloaded: true",
            "deployed: restarted",
            "unloaded: true");
    assertThat(result.errors("CLASS#FIELD")).singleElement().asString().contains("named.Naming");
    assertThat(result.errors("named.Missing#ID")).singleElement().asString().contains("full name");
    assertThat(result.errors("#COUNTER"))
        .singleElement()
        .asString()
        .endsWith("COUNTED, own, replaced.");
    assertThat(result.errors("#TEXT")).singleElement().asString().contains("not as a ThreadLocal");
    assertThat(result.errors("#own")).singleElement().asString().contains("not as static");
    assertThat(result.errors("ERROR")).isEmpty();
  }
}

package dev.eventweaver.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import fixture.Mistakes;
import fixture.Nameless;
import fixture.Registration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RegistrationIT {
  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void registersEveryKindOfListenerWholeAndOnce(Jdk jdk) {
    Result result = Jvm.on(jdk).flags("-Xverify:all").agent("").run(Registration.class).succeeded();

    assertThat(result.errors("eventweaver")).isEmpty();
    assertThat(result.stdout())
        .isEqualTo(
            """
            visibility [public, protected, package, private]
            inheritance [base of Leaf, base of Overrider, implemented, default]
            loaded []
            initialised [initializer, plain]
            interface [interface, anonymous]
            shapes [record, record, enum, body, inner, meta]
            in constructor []
            after this() []
            thrown []
            in constructor []
            after super() []
            thrown []
            in constructor []
            after this() []
            chained [chained]
            in constructor []
            after super() []
            child [child]
            in constructor []
            in constructor [argument]
            nested [argument, outer8]
            once [once]
            open [kept, closing, inherits, jdk]
            closed [kept]
            aware true
            condition [large]
            copies [copyable]\
            """);
  }

  @Test
  void registersAClassThatIsDefinedWithoutItsName() {
    assertThat(Jvm.onCurrentJdk().agent("").run(Nameless.class).quiet().out())
        .containsExactly("heard");
  }

  @Test
  void namesMistakesAndLetsConstructorsSucceed() {
    Result result = Jvm.onCurrentJdk().agent("exclude=*Unwanted").run(Mistakes.class).succeeded();

    assertThat(result.out()).containsExactly("fine");
    assertThat(result.errors("twoParameters")).singleElement().asString().startsWith("ERROR");
    assertThat(result.errors("Unparsable"))
        .singleElement()
        .asString()
        .startsWith("ERROR")
        .contains("1 +");
    assertThat(result.errors("Unordered is not registered"))
        .singleElement()
        .asString()
        .contains("UnsupportedOperationException");
    assertThat(result.errors("PerRequest"))
        .singleElement()
        .asString()
        .contains("close", "WeakListener");
  }
}

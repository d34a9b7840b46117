package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ResolvableTypeTest {
  static class Prices extends HashMap<String, List<Long>> {}

  @Test
  void typeArgumentsAreFoundThroughAHierarchy() {
    ResolvableType map = ResolvableType.forInstance(new Prices()).as(Map.class);
    assertThat(map).hasToString("java.util.Map<java.lang.String, java.util.List<java.lang.Long>>");
    assertThat(map.resolveGeneric(1, 0)).isEqualTo(Long.class);
    assertThat(map.getGeneric(2)).isSameAs(ResolvableType.NONE);
    assertThat(map).isEqualTo(ResolvableType.forType(map.getType()));
    assertThat(map.hasUnresolvableGenerics()).isFalse();
  }

  @Test
  void aRawTypeHasUnknownArguments() {
    ResolvableType raw = ResolvableType.forClass(ArrayList.class);
    assertThat(raw.resolveGeneric()).isNull();
    assertThat(raw.hasUnresolvableGenerics()).isTrue();
    assertThat(ResolvableType.forClassWithGenerics(List.class, String.class).isAssignableFrom(raw))
        .isFalse();
    assertThatThrownBy(() -> ResolvableType.forClassWithGenerics(Map.class, String.class))
        .hasMessageContaining("takes 2");
  }
}

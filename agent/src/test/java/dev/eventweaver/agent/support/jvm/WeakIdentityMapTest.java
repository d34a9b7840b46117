package dev.eventweaver.agent.support.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WeakIdentityMapTest {
  private final WeakIdentityMap<Object, Object> map = new WeakIdentityMap<>();

  @Test
  void agreesWithAnIdentityMap() {
    Random random = new Random(11);
    // All equal, so that only identity tells them apart.
    List<Object> keys = Stream.<Object>generate(ArrayList::new).limit(300).toList();
    IdentityHashMap<Object, Object> model = new IdentityHashMap<>();
    for (int i = 0; i < 50_000; i++) {
      Object key = keys.get(random.nextInt(1 + i % keys.size()));
      if (random.nextBoolean()) {
        Object value = i;
        assertThat(map.putIfAbsent(key, value)).isSameAs(model.computeIfAbsent(key, same -> value));
      } else {
        assertThat(map.remove(key)).isSameAs(model.remove(key));
      }
    }

    assertThat(keys).allSatisfy(key -> assertThat(map.get(key)).isSameAs(model.get(key)));
    assertThat(map.keys()).hasSize(model.size()).allMatch(model::containsKey);
  }

  @Test
  void aKeyIsFoundWhileOthersComeAndGoAndHasOneValue() {
    List<Object> keys = Stream.generate(Object::new).limit(1_000).toList();
    List<Object> values =
        IntStream.range(0, 200_000)
            .parallel()
            .mapToObj(
                i -> {
                  Object passing = new Object();
                  Object key = keys.get(i % keys.size());
                  Object value = map.putIfAbsent(key, new Object());
                  map.putIfAbsent(passing, i);
                  assertThat(map.get(key)).isSameAs(value);
                  assertThat(map.remove(passing)).isEqualTo(i);
                  return value;
                })
            .distinct()
            .toList();

    assertThat(values).hasSameSizeAs(keys);
  }

  @Test
  void aValueGoesAfterItsKey() {
    WeakReference<Object> value = new WeakReference<>(map.putIfAbsent(new Object(), new Object()));
    for (int i = 0; i < 100 && !value.refersTo(null); i++) {
      System.gc();
      assertThat(map.keys()).isEmpty();
    }

    assertThat(value.get()).isNull();
  }
}

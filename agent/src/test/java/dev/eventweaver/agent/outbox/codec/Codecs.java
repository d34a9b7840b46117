package dev.eventweaver.agent.outbox.codec;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.support.jvm.JdkInternals;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.bytebuddy.agent.ByteBuddyAgent;

/** Codecs for events of the tests' own classes. */
final class Codecs {
  static final Object SERVICE = new Object() {};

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

  static {
    try {
      JdkInternals.install(ByteBuddyAgent.install());
    } catch (ReflectiveOperationException | IOException e) {
      throw new IllegalStateException(e);
    }
  }

  private Codecs() {}

  static EventCodec codec(Type declared, String... packages) {
    return codec(declared, Codecs.class.getClassLoader(), packages);
  }

  static EventCodec codec(Type declared, ClassLoader loader, String... packages) {
    return new EventCodec(
        List.of(declared), Codecs.class.getName(), loader, BEANS, () -> List.of(packages));
  }

  static EventCodec.Encoded write(EventCodec codec, Object event) throws Refusal {
    return codec.write(new EventCodec.Request(event, Map.of(), Set.of("open-sesame"), false));
  }

  static Object read(EventCodec codec, String eventClass, String json) throws Unreadable {
    return codec.parse(eventClass, json).event(null);
  }

  @SuppressWarnings("unchecked")
  static <T> T again(T event) throws Exception {
    return (T) again(event, event.getClass());
  }

  static Object again(Object event, Type declared, String... packages) throws Exception {
    EventCodec.Encoded row = write(codec(declared, packages), event);
    return read(codec(declared, packages), row.eventClass(), row.json());
  }

  static void assertRefused(Object event, String reason) {
    assertThatThrownBy(() -> write(codec(event.getClass()), event))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(reason);
  }
}

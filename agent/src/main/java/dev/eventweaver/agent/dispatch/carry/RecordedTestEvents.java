package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * What Spring's {@code @RecordApplicationEvents} has recorded of the test that a thread works for.
 */
final class RecordedTestEvents extends ContextSlot {
  static final String ENTRY = "org.springframework.test.context.event.ApplicationEventsHolder";

  private static final String STORED_AS = "test";

  /** A row names its recording, which only this JVM has, and only until the test is over. */
  private static final WeakIdentityMap<Object, String> NAMES = new WeakIdentityMap<>();

  private final NamedSlot local;

  private RecordedTestEvents(NamedSlot local) {
    super(local.locals);
    this.local = local;
  }

  static ContextHolder holder(Class<?> entry) throws NoSuchFieldException {
    return new StaticHolder(
        StaticHolder.fieldOf(entry, ThreadLocal.class),
        local ->
            new ContextSlot[] {
              new RecordedTestEvents(new NamedSlot((ThreadLocal<?>) local, STORED_AS))
            });
  }

  @Override
  @Nullable Object read() throws ReflectiveOperationException {
    Object recording = isSet() ? local.read() : null;
    if (recording != null) {
      makeThreadSafe(recording);
    }
    return recording;
  }

  /** Before 6.1, Spring records on the test's thread alone, in a plain list. */
  private static void makeThreadSafe(Object recording) throws ReflectiveOperationException {
    Field events = recording.getClass().getDeclaredField("events");
    events.setAccessible(true);
    if (events.get(recording) instanceof ArrayList<?> plain) {
      events.set(recording, new CopyOnWriteArrayList<>(plain));
    }
  }

  @Override
  void write(Object recording) {
    local.write(recording);
  }

  @Override
  void store(Object recording, StoredContext row) {
    row.put(STORED_AS, NAMES.putIfAbsent(recording, UUID.randomUUID().toString()));
  }

  @Override
  @Nullable Object load(StoredContext row) {
    String name = row.text(STORED_AS);
    return name == null
        ? null
        : NAMES.keys().stream().filter(each -> name.equals(NAMES.get(each))).findAny().orElse(null);
  }
}

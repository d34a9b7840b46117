package dev.eventweaver.agent.output.sink;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The fields that say what a span is about. A trace repeats a few, so each is encoded once. */
final class EncodedFields {
  private static final int CACHED = 1024;
  private static final int MAX_CACHED_BYTES = 1024;

  private final @Nullable Subject[] cached = new Subject[CACHED];

  private static final class Subject {
    final String event;
    final @Nullable String listener;
    final String signature;
    final byte[] fields;

    Subject(String event, @Nullable String listener, String signature, byte[] fields) {
      this.event = event;
      this.listener = listener;
      this.signature = signature;
      this.fields = fields;
    }
  }

  void write(String event, @Nullable ListenerInfo listener, JsonBuffer out) {
    String name = listener == null ? null : listener.name();
    String signature = listener == null ? "" : listener.signature();
    int slot = (31 * event.hashCode() + Objects.hashCode(name)) & (CACHED - 1);
    Subject known = cached[slot];
    if (known != null
        && known.event.equals(event)
        && Objects.equals(known.listener, name)
        && known.signature.equals(signature)) {
      out.raw(known.fields);
      return;
    }
    int mark = out.size();
    out.field("event", event.isEmpty() ? null : event)
        .field("listener", name)
        .field("signature", signature.isEmpty() ? null : signature);
    if (out.size() - mark <= MAX_CACHED_BYTES) {
      cached[slot] = new Subject(event, name, signature, out.since(mark));
    }
  }
}

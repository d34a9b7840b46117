package dev.eventweaver.agent.dispatch.carry;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The current context of OpenTelemetry's API. A row keeps the trace's parent, and the baggage. */
final class OpenTelemetryContext extends ContextSlot {
  static final String ENTRY = "io.opentelemetry.context.Context";
  static final String PARENT = "traceparent";

  private static final String BAGGAGE = "baggage.";
  private static final String API = "io.opentelemetry.api.";

  private final LibraryAccess access = new LibraryAccess();
  private final Class<?> type;
  private final LibraryMethod current;
  private final LibraryMethod root;
  private final LibraryMethod makeCurrent;

  private OpenTelemetryContext(
      Class<?> type, LibraryMethod current, LibraryMethod root, LibraryMethod makeCurrent) {
    super(BackingLocals.readBy(type, current::call));
    this.type = type;
    this.current = current;
    this.root = root;
    this.makeCurrent = makeCurrent;
  }

  /** Its storage is chosen on first use, which must be the application's. */
  static ContextHolder holder(Class<?> type) throws ReflectiveOperationException {
    LibraryMethod current = LibraryMethod.of(type, "current");
    LibraryMethod root = LibraryMethod.of(type, "root");
    LibraryMethod makeCurrent = LibraryMethod.of(type, "makeCurrent");
    return new StaticHolder(
        StaticHolder.fieldOf(
            LibraryMethod.sibling(type, "LazyStorage"),
            LibraryMethod.sibling(type, "ContextStorage")),
        storage -> new ContextSlot[] {new OpenTelemetryContext(type, current, root, makeCurrent)},
        PARENT,
        BAGGAGE);
  }

  @Override
  @Nullable Object read() throws Throwable {
    Object context = current.call();
    return context == root.call() ? null : context;
  }

  @Override
  void write(Object value) throws Throwable {
    enter(value);
  }

  @Override
  @Nullable AutoCloseable enter(Object value) throws Throwable {
    return (AutoCloseable) makeCurrent.call(value);
  }

  @Override
  void store(Object context, StoredContext row) throws Throwable {
    if (!hasApi()) {
      return;
    }
    Object span =
        access.get(
            requireNonNull(LibraryMethod.of(api("trace.Span"), "fromContext", type).call(context)),
            "getSpanContext");
    if (access.get(span, "isValid").equals(true)) {
      row.put(
          PARENT,
          "00-"
              + access.get(span, "getTraceId")
              + "-"
              + access.get(span, "getSpanId")
              + (access.get(span, "isSampled").equals(true) ? "-01" : "-00"));
    }
    for (Map.Entry<?, ?> entry :
        ((Map<?, ?>)
                access.get(
                    requireNonNull(
                        LibraryMethod.of(api("baggage.Baggage"), "fromContext", type)
                            .call(context)),
                    "asMap"))
            .entrySet()) {
      row.put(BAGGAGE + entry.getKey(), access.get(entry.getValue(), "getValue"));
    }
  }

  @Override
  @Nullable Object load(StoredContext row) throws Throwable {
    String parent = row.text(PARENT);
    if ((parent == null && !row.hasAny(BAGGAGE)) || !hasApi()) {
      return null;
    }
    Object baggage = requireNonNull(LibraryMethod.of(api("baggage.Baggage"), "builder").call());
    for (Map.Entry<String, @Nullable String> entry : row.all(BAGGAGE).entrySet()) {
      access.call(baggage, "put", entry.getKey(), String.valueOf(entry.getValue()));
    }
    Object context =
        requireNonNull(
            access.call(
                access.get(baggage, "build"), "storeInContext", requireNonNull(root.call())));
    if (parent == null) {
      return context;
    }
    String[] parts = parent.split("-", -1);
    Class<?> flags = api("trace.TraceFlags");
    Class<?> state = api("trace.TraceState");
    Class<?> spanContext = api("trace.SpanContext");
    Object remote =
        spanContext
            .getMethod("createFromRemoteParent", String.class, String.class, flags, state)
            .invoke(
                null,
                parts[1],
                parts[2],
                LibraryMethod.of(flags, parts[3].equals("01") ? "getSampled" : "getDefault").call(),
                LibraryMethod.of(state, "getDefault").call());
    return access.call(
        requireNonNull(LibraryMethod.of(api("trace.Span"), "wrap", spanContext).call(remote)),
        "storeInContext",
        context);
  }

  private boolean hasApi() {
    return Classes.find(API + "trace.Span", type.getClassLoader()) != null;
  }

  private Class<?> api(String name) throws ClassNotFoundException {
    return Class.forName(API + name, false, type.getClassLoader());
  }
}

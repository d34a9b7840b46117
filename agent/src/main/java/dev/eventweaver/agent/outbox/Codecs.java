package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.dispatch.carry.StoredContext;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.codec.EventCodec;
import dev.eventweaver.agent.outbox.codec.ManagedObjects;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.option.Key;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.List;

/** Makes the codec of a listener, and gives it a delivery. */
final class Codecs {
  private Codecs() {}

  static EventCodec of(CallableListener listener, ManagedObjects beans, Engine engine) {
    return new EventCodec(
        eventTypesOf(listener),
        listener.info().className(),
        listener.loader(),
        beans,
        () -> engine.options().all(Key.OUTBOX_TYPES));
  }

  /** A listener that inherits from a generic class declares a variable, which its info resolves. */
  private static List<Type> eventTypesOf(CallableListener listener) {
    List<Type> types = new ArrayList<>(listener.eventTypes());
    List<String> names = listener.info().eventClasses();
    for (int i = 0; i < Math.min(types.size(), names.size()); i++) {
      if (types.get(i) instanceof TypeVariable) {
        Type resolved = Classes.find(names.get(i), listener.loader());
        types.set(i, resolved != null ? resolved : types.get(i));
      }
    }
    return types;
  }

  /** The event, with the calling thread's context. */
  static EventCodec.Encoded encode(EventCodec codec, Call call, boolean isTrial) throws Refusal {
    StoredContext context;
    try {
      context = call.carrier().store();
    } catch (Exception | LinkageError e) {
      throw new Refusal(
          Refusal.Kind.CONTEXT,
          "its publisher's context could not be read (" + e.getClass().getName() + "); use defer=");
    }
    return codec.write(
        new EventCodec.Request(call.event(), context.values(), context.secrets(), isTrial));
  }
}

package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.source.spring.guest.listener.Description;
import dev.eventweaver.agent.source.spring.guest.listener.Inventory;
import dev.eventweaver.agent.source.spring.guest.listener.Multicasters;
import dev.eventweaver.agent.source.spring.guest.listener.SpringListener;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;

/** Makes Spring's listeners callable without a publication. */
public final class CallableListeners {
  private final Contexts contexts;
  private final Multicasters multicasters;
  private final Inventory inventory;
  private final AsyncCalls asyncCalls;
  private final ContextCarrier carrier;

  public CallableListeners(
      Contexts contexts,
      Multicasters multicasters,
      Inventory inventory,
      AsyncCalls asyncCalls,
      ContextCarrier carrier) {
    this.carrier = carrier;
    this.contexts = contexts;
    this.multicasters = multicasters;
    this.inventory = inventory;
    this.asyncCalls = asyncCalls;
  }

  public List<CallableListener> all() {
    List<CallableListener> all = new ArrayList<>();
    for (AbstractApplicationContext context : contexts.active()) {
      inventory
          .of(context)
          .forEach(each -> all.add(receiver(each, Members.MULTICASTER.of(context), context)));
    }
    inventory.adopted().forEach(each -> all.add(receiver(each, multicasters.adopted(), null)));
    return all;
  }

  private CallableListener receiver(
      Description description,
      @Nullable Object multicaster,
      @Nullable AbstractApplicationContext context) {
    Object registered = description.registered();
    SpringListener listener =
        registered != null && multicaster instanceof AbstractApplicationEventMulticaster known
            ? multicasters.of(known, context).listener(known, registered)
            : description.listener();
    return new CallableListener(
        listener.target(),
        description.types().stream().map(type -> Description.subject(type).getType()).toList(),
        description.method(),
        context == null
            ? ApplicationEvent.class.getClassLoader()
            : contexts.of(context).loader.get(),
        context,
        carrier,
        event -> {
          Object receiver =
              registered != null
                  ? registered
                  : requireNonNull(context).getBean(listener.target().instance());
          ApplicationEvent whole =
              event instanceof ApplicationEvent own
                  ? own
                  : new PayloadApplicationEvent<>(context != null ? context : receiver, event);
          asyncCalls.callHere(listener, receiver, () -> call(listener, receiver, whole));
          return true;
        });
  }

  @SuppressWarnings("unchecked")
  private static void call(SpringListener listener, Object receiver, ApplicationEvent event) {
    if (listener.transactional()) {
      Transactions.process(receiver, event);
    } else {
      ((ApplicationListener<ApplicationEvent>) receiver).onApplicationEvent(event);
    }
  }
}

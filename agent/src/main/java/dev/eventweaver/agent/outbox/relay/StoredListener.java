package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.outbox.codec.EventCodec;
import dev.eventweaver.agent.outbox.table.Address;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A listener of this JVM, with the address and the codec of its rows. */
public final class StoredListener {
  private final CallableListener callable;
  private final Address address;
  private final AtomicBoolean called = new AtomicBoolean();
  private final Supplier<EventCodec> codecs;
  private volatile @Nullable EventCodec codec;

  StoredListener(CallableListener callable, Supplier<EventCodec> codecs) {
    this.callable = callable;
    this.codecs = codecs;
    address =
        new Address(
            callable.info().name(), callable.info().signature(), callable.target().instance());
  }

  public CallableListener callable() {
    return callable;
  }

  public Address address() {
    return address;
  }

  public EventCodec codec() {
    EventCodec made = codec;
    if (made == null) {
      made = codecs.get();
      codec = made;
    }
    return made;
  }

  /** True only once. */
  boolean isFirstCall() {
    return !called.getAndSet(true);
  }
}
